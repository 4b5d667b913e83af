// Runs the real command from a shell, in a fresh folder.
#pragma once

#include <gmock/gmock.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

namespace firmwatt {

class Shell : public testing::Test {
 protected:
  struct Reply {
    int code;
    std::string out;
    std::string err;
    long peak_kilobytes;
  };

  void SetUp() override {
    std::string pattern = testing::TempDir() + "firmwatt-XXXXXX";
    ASSERT_NE(mkdtemp(pattern.data()), nullptr);
    folder = pattern;
  }
  void TearDown() override { std::filesystem::remove_all(folder); }

  /// `before` is put in front of the command, such as a limit or a wrapper.
  Reply run(const std::string& arguments, const std::string& before = "exec") const {
    const std::string script = "cd '" + folder.string() + "' && exec >out 2>err; " + before +
                               " '" FIRMWATT_COMMAND "' " + arguments;
    const pid_t child = fork();
    if (child == 0) {
      execl("/bin/sh", "sh", "-c", script.c_str(), nullptr);
      _exit(127);
    }
    int status = 0;
    rusage usage{};
    wait4(child, &status, 0, &usage);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("out"), read("err"),
            usage.ru_maxrss};
  }

  nlohmann::json run_json(const std::string& arguments) const {
    const Reply reply = run(arguments + " --format json");
    EXPECT_EQ(reply.code, 0) << reply.err;
    return nlohmann::json::parse(reply.out);
  }

  void write(const std::string& name, const std::string& text) const {
    std::ofstream(folder / name) << text;
  }

  std::string read(const std::string& name) const {
    std::ostringstream text;
    text << std::ifstream(folder / name).rdbuf();
    return text.str();
  }

  std::filesystem::path folder;
};

}  // namespace firmwatt
