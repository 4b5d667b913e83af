// Each test writes the files that a kernel would show, under a root of its own.
#include "engine/scheduling/cpu_quota.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace firmwatt {
namespace {

class CpuQuota : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(root); }

  void write(const std::string& path, const std::string& text) const {
    std::filesystem::create_directories(std::filesystem::path(root + path).parent_path());
    std::ofstream(root + path) << text;
  }

  std::string root = testing::TempDir() + "firmwatt-cgroup-" + std::to_string(getpid());
};

TEST_F(CpuQuota, IsTheLeastOfACgroupAndThoseAboveItInVersion2) {
  EXPECT_EQ(cpu_quota(root), std::nullopt);
  write("/proc/self/cgroup", "0::/batch/job\n");
  write("/proc/self/mountinfo",
        "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
        "30 22 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n");
  write("/sys/fs/cgroup/batch/job/cpu.max", "max 100000\n");
  EXPECT_EQ(cpu_quota(root), std::nullopt);
  write("/sys/fs/cgroup/batch/cpu.max", "250000 100000\n");
  EXPECT_EQ(cpu_quota(root), 3);
  write("/sys/fs/cgroup/batch/job/cpu.max", "5000 100000\n");
  EXPECT_EQ(cpu_quota(root), 1);
  // A container sees its own cgroup as the top one.
  write("/proc/self/cgroup", "0::/\n");
  write("/sys/fs/cgroup/cpu.max", "400000 50000\n");
  EXPECT_EQ(cpu_quota(root), 8);
  write("/sys/fs/cgroup/cpu.max", "400000 0\n");
  EXPECT_EQ(cpu_quota(root), std::nullopt);
}

TEST_F(CpuQuota, IsFoundUnderTheMountOfTheCpuControllerInVersion1) {
  write("/proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/docker/a1\n0::/\n");
  write("/proc/self/mountinfo",
        "31 30 0:27 /other /sys/fs/cgroup/cpuset ro - cgroup cgroup rw,cpuset\n"
        "32 30 0:28 /docker/a1 /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n");
  write("/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  write("/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  EXPECT_EQ(cpu_quota(root), std::nullopt);
  write("/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "200000\n");
  EXPECT_EQ(cpu_quota(root), 2);
  // The mounted cgroup is not this process's, though its name starts alike.
  write("/proc/self/cgroup", "4:cpu,cpuacct:/docker/a12\n");
  EXPECT_EQ(cpu_quota(root), std::nullopt);
}

}  // namespace
}  // namespace firmwatt
