#include "analysis/backtest/windows.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// How many steps, up to `most`, follow `row` without a gap or a missing reading.
std::size_t unbroken_steps(const Readings& readings, std::size_t row, std::size_t most) {
  std::size_t steps = 0;
  while (steps < most && row + steps + 1 < readings.values.size() &&
         readings.follows(row + steps + 1) && !std::isnan(readings.values[row + steps + 1]))
    ++steps;
  return steps;
}

[[noreturn]] void refuse_without_windows(const WindowRules& rules, const WindowCounts& counts,
                                         std::size_t longest) {
  if (counts.warm_up > 0) {
    throw InputError(phrase(
        "--warm-up: all {} windows come before the {} returns that the first fit needs; lower it, "
        "or give --mu and --sigma",
        counts.warm_up, rules.warm_up));
  }
  if (longest == 0)
    throw InputError(
        phrase("no reading above the floor has another one step later; lower --floor or select "
               "more rows"));
  throw InputError(
      phrase("--steps: no window of {} steps fits in these rows; the longest unbroken run has {}",
             rules.steps, longest));
}

}  // namespace

Windows cut_windows(const Readings& readings, const WindowRules& rules) {
  check_readings(readings);
  if (rules.steps == 0 || rules.warm_up < 2)
    throw InputError(phrase("a backtest needs --steps of at least 1 and --warm-up of at least 2"));
  GrowingGbmFit past(readings, rules.floor.value_or(rules.fits() ? Floor() : Floor{0, false}));
  Windows windows;
  std::size_t longest = 0;
  for (std::size_t row = 0; row + 1 < readings.values.size();) {
    past.advance_to(row);
    if (!(readings.values[row] > past.floor())) {
      ++windows.counts.idle_rows;
      ++row;
      continue;
    }
    const std::size_t steps = unbroken_steps(readings, row, rules.steps);
    longest = std::max(longest, steps);
    if (steps < rules.steps) {
      if (steps > 0 && row + steps + 1 < readings.values.size()) ++windows.counts.broken;
      row += steps + 1;
      continue;
    }
    if (rules.fits() && past.returns() < rules.warm_up) {
      ++windows.counts.warm_up;
    } else {
      const Gbm fitted = rules.fits() ? past.gbm() : Gbm();
      const double p0 = readings.values[row] * readings.kilowatts_per_unit;
      windows.used.push_back({row,
                              p0,
                              rules.demand.value_or(rules.demand_ratio * p0),
                              {rules.mu.value_or(fitted.mu), rules.sigma.value_or(fitted.sigma)}});
      // Dropping these would hide the very losses that a backtest is for.
      if (std::ranges::min(std::span(readings.values).subspan(row, steps + 1)) <= past.floor())
        ++windows.counts.falling_to_floor;
    }
    row += steps;
  }
  if (windows.used.empty()) refuse_without_windows(rules, windows.counts, longest);
  windows.counts.uncovered_rows = readings.values.size();
  for (std::size_t i = 0; i < windows.used.size(); ++i) {
    const bool shares_row = i > 0 && windows.used[i - 1].row + rules.steps == windows.used[i].row;
    windows.counts.uncovered_rows -= rules.steps + (shares_row ? 0 : 1);
  }
  return windows;
}

}  // namespace firmwatt
