// The files are described in proc(5), cgroups(7) and the kernel's "CFS Bandwidth Control".
#include "engine/scheduling/cpu_quota.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iterator>
#include <sstream>
#include <vector>

namespace firmwatt {
namespace {

bool lists_cpu(const std::string& names) {
  return (',' + names + ',').find(",cpu,") != std::string::npos;
}

/// The process's cgroup in the hierarchy of version 2, or in that of version 1 which limits CPU
/// time.
std::optional<std::string> own_cgroup(const std::string& root, bool is_v2) {
  std::ifstream file(root + "/proc/self/cgroup");
  std::string number;
  std::string controllers;
  std::string path;
  while (std::getline(file, number, ':') && std::getline(file, controllers, ':') &&
         std::getline(file, path)) {
    if (is_v2 ? controllers.empty() : lists_cpu(controllers)) return path;
  }
  return std::nullopt;
}

/// Infinite without a limit, which version 2 writes as "max" and version 1 as -1.
double cores_of_cgroup(const std::string& folder, bool is_v2) {
  double quota = 0;
  double period = 0;
  if (is_v2) {
    std::ifstream(folder + "/cpu.max") >> quota >> period;
  } else {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : HUGE_VAL;
}

}  // namespace

std::optional<int> cpu_quota(const std::string& root) {
  double cores = HUGE_VAL;
  std::ifstream mounts(root + "/proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    // The fourth word is the cgroup that is mounted, and the fifth is where. The line ends with
    // the file system's type, its source and its options.
    std::istringstream text(line);
    const std::vector<std::string> words(std::istream_iterator<std::string>(text), {});
    if (words.size() < 10) continue;
    const std::string& type = words[words.size() - 3];
    const bool is_v2 = type == "cgroup2";
    if (!is_v2 && !(type == "cgroup" && lists_cpu(words.back()))) continue;
    const std::optional<std::string> own = own_cgroup(root, is_v2);
    const std::string top = words[3] == "/" ? "" : words[3];
    if (!own || !(*own + '/').starts_with(top + '/') || own->starts_with("/..")) continue;
    for (std::string below = own->substr(top.size());; below.erase(below.rfind('/'))) {
      cores = std::min(cores, cores_of_cgroup((root + words[4]).append(below), is_v2));
      if (below.empty()) break;
    }
  }
  constexpr double kAnyMachine = 1e6;
  return cores < kAnyMachine ? std::optional(static_cast<int>(std::ceil(cores))) : std::nullopt;
}

int within_cpu_quota(int threads) {
  static const std::optional<int> kQuota = cpu_quota();
  return std::min(threads, kQuota.value_or(threads));
}

}  // namespace firmwatt
