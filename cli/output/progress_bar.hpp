#pragma once

#include <chrono>
#include <cstdint>
#include <string>

namespace firmwatt {

/// The bar, the share done and the time left.
std::string progress_line(double share_done, double seconds_spent);

/// Draws on standard error once a run has proved long, and erases itself when the run ends.
class ProgressBar {
 public:
  void update(std::uint64_t paths_done, std::uint64_t paths);

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  bool shown_ = false;
};

}  // namespace firmwatt
