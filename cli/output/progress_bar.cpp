#include "cli/output/progress_bar.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdio>

namespace firmwatt {

std::string progress_line(double share_done, double seconds_spent) {
  constexpr int kWidth = 30;
  const auto left =
      static_cast<std::uint64_t>(std::ceil(seconds_spent * (1 - share_done) / share_done));
  std::string time = fmt::format("{} s", left);
  if (left >= 60) time = fmt::format("{} min {} s", left / 60, left % 60);
  if (left >= 3600) time = fmt::format("{} h {} min", left / 3600, left / 60 % 60);
  return fmt::format("[{:<{}}] {:3.0f}%  {} left",
                     std::string(static_cast<std::size_t>(share_done * kWidth), '#'), kWidth,
                     std::floor(100 * share_done), time);
}

void ProgressBar::update(std::uint64_t paths_done, std::uint64_t paths) {
  const double seconds = stopwatch_.seconds();
  if (paths_done == paths) {
    if (shown_) std::fputs("\r\033[K", stderr);
    *this = {};
  } else if (seconds > 0.5) {
    const double share = static_cast<double>(paths_done) / static_cast<double>(paths);
    std::fprintf(stderr, "\r%s\033[K", progress_line(share, seconds).c_str());
    shown_ = true;
  }
}

}  // namespace firmwatt
