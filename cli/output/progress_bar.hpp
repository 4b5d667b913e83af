#pragma once

#include <cstdint>
#include <string>

#include "engine/scheduling/stopwatch.hpp"

namespace firmwatt {

/// The bar, the share done and the time left.
std::string progress_line(double share_done, double seconds_spent);

/// Draws on standard error once a run has proved long, and erases itself when the run ends.
class ProgressBar {
 public:
  void update(std::uint64_t paths_done, std::uint64_t paths);

 private:
  Stopwatch stopwatch_;
  bool shown_ = false;
};

}  // namespace firmwatt
