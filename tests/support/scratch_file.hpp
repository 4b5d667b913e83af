#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>

#include "tests/support/refusal.hpp"

namespace firmwatt {

/// A test of a reader, with one file to write to.
class ScratchFile : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove(path_); }

  const std::string& file(const std::string& bytes) {
    std::ofstream(path_, std::ios::binary) << bytes;
    return path_;
  }

 private:
  std::string path_ = testing::TempDir() + "firmwatt_scratch_" + std::to_string(getpid());
};

}  // namespace firmwatt
