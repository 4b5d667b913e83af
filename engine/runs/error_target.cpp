#include "engine/runs/error_target.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "engine/parameters/quoting.hpp"
#include "engine/parameters/suggestion.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

void check_target_ranges(const ErrorTarget& target) {
  if (!(target.error > 0) || target.max_paths == 0 || target.max_paths > kMaxPaths)
    throw InputError("a target needs an error above 0, and from 1 to 1e15 paths at most");
}

void refuse_target_of_replay(const Parameters& parameters) {
  if (parameters.process != Process::kReplay) return;
  throw InputError(phrase(
      "--target-error: a replay has only the starts of its record, so only a longer record lowers "
      "its errors; leave it out, or give --process site"));
}

ErrorTarget checked_target(StudyRef study, ErrorTarget target) {
  check_target_ranges(target);
  if (target.metric.empty()) target.metric = study->main_mean;
  std::vector<std::string> names = estimate_names(study->outline);
  std::ranges::sort(names);
  for (const std::string& name : names) {
    // A JSON path may be written with dots.
    const auto alike = [](char typed, char c) { return typed == c || (typed == '.' && c == '_'); };
    if (std::ranges::equal(target.metric, name, alike))
      return {target.error, name, target.max_paths};
  }
  throw InputError(phrase("--target-metric: ") + quote_cell(target.metric) +
                   " is not a figure of " + std::string(name_of(study)) + " with a standard error" +
                   suggestion(target.metric, names));
}

std::uint64_t next_check(std::uint64_t paths) {
  const std::uint64_t blocks = std::max<std::uint64_t>(blocks_in(paths), 8);
  const std::uint64_t stride = std::bit_floor(blocks) / 8;
  return (blocks + stride - 1) / stride * stride * kBlockPaths;
}

Estimate target_figure(const ErrorTarget& target, const AnyResult& result) {
  const Estimate* found = nullptr;
  for_each_estimate(result.study().outline, result.whole(),
                    [&](const FigureSpec&, const std::string& name, const Estimate& figure) {
                      if (name == target.metric) found = &figure;
                    });
  if (found != nullptr) return *found;
  throw InputError(phrase("--target-metric: with these parameters there is no figure ") +
                   target.metric);
}

bool has_no_events(const Estimate& figure) {
  const auto& [low, high] = figure.ci95;
  return low && high && low != high && (figure.value == low || figure.value == high);
}

bool is_reached(const ErrorTarget& target, const Estimate& figure) {
  return figure.reliable && figure.std_error && *figure.std_error <= target.error &&
         !has_no_events(figure);
}

double paths_needed(const ErrorTarget& target, const Estimate& figure, std::uint64_t paths) {
  if (!figure.std_error || has_no_events(figure)) return HUGE_VAL;
  const double factor = std::pow(*figure.std_error / target.error, 2);
  return static_cast<double>(paths) * (figure.reliable ? factor : std::max(factor, 2.0));
}

}  // namespace firmwatt
