#include "engine/runs/refit_runs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "engine/parameters/equipment.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/refits.hpp"
#include "engine/processes/site/site_refit.hpp"
#include "engine/scheduling/target.hpp"
#include "engine/statistics/total_interval.hpp"

namespace firmwatt {
namespace {

/// On the same draws, most of the paths' luck cancels in a shift, so a small share of the run's
/// paths will do. They must still reach a few times beyond the reliability, unless steered there.
std::uint64_t paths_of_refit(std::uint64_t paths, const Parameters& p) {
  constexpr double kShare = 1.0 / 40;
  const double to_reach = aims_at_reliability(p) ? 0 : 5 / (1 - p.reliability);
  const double wanted =
      std::clamp(std::max(kShare * static_cast<double>(paths), to_reach), 4096.0, 131072.0);
  return std::min(paths, blocks_in(static_cast<std::uint64_t>(wanted)) * kBlockPaths);
}

/// The results of the original fit, and then of each refit, on the first so many paths.
std::vector<CaseResult> run_refits(StudyRef study, const Parameters& p, std::size_t count,
                                   std::uint64_t paths, const Execution& execution) {
  const auto parameters = [&](std::uint64_t index) {
    Parameters own = refitted(p, index);
    own.paths = paths;
    return own;
  };
  return run_campaign({study, count + 1, parameters, "refits"},
                      {execution.threads, execution.backend, execution.isa, {}, execution.stop})
      .cases;
}

/// An interval stops at a natural limit that neither the paths nor any refit passed: 0 for any
/// figure, and `most`, such as 1 for a share.
void stop_at_limits(Estimate& estimate, std::span<const double> refits, double most) {
  auto& [low, high] = estimate.total_ci95.value();
  const auto [least, greatest] = std::ranges::minmax(refits);
  if (low && estimate.ci95[0] >= 0.0 && least >= 0) low = std::max(*low, 0.0);
  if (high && estimate.ci95[1] <= most && least >= 0 && greatest <= most)
    high = std::min(*high, most);
}

/// A share that is nearer to 1 than to 0 errs in proportion to what it leaves.
IntervalEnds total_of_share(const Estimate& share, std::vector<double> shifts) {
  const auto& [low, high] = share.ci95;
  if (!(share.value > 0.5 && share.value <= 1.0) || !low || !high)
    return total_interval(share, shifts);
  for (double& shift : shifts) shift = -shift;
  const auto [least, most] =
      total_interval({.value = 1 - share.value.value(), .ci95 = {1 - *high, 1 - *low}}, shifts);
  if (!least || !most) return {};
  return {std::min(1 - *most, *low), std::max(1 - *least, *high)};
}

/// `original` and `refits` are the figure on the refits' paths.
std::vector<double> shifts_of(const Estimate& estimate, const Estimate& original,
                              std::vector<double> refits) {
  const double centre = original.value.value_or(NAN);
  for (double& value : refits) value -= centre;
  if (original.value == estimate.value || record_error(refits) != 0) return refits;
  // Those paths missed what the run saw, such as a rare event. All that is known is that no refit
  // lies beyond their own interval.
  const double reach = std::max(original.ci95[1].value_or(HUGE_VAL) - centre,
                                centre - original.ci95[0].value_or(-HUGE_VAL));
  for (std::size_t i = 0; i < refits.size(); ++i) refits[i] = i % 2 == 0 ? reach / 2 : -reach / 2;
  return refits;
}

}  // namespace

void allow_for_record(StudyRef study, const Parameters& parameters, const Execution& execution,
                      CaseResult& found) {
  if (!found.result || found.paths == 0 || (study & kEveryStudy) == 0) return;
  const std::size_t count = refit_count(parameters);
  if (count == 0) return;
  const AnyResult& result = *found.result;
  // The listed study, not one that wraps it to record its paths.
  const StudyDescription& listed = result.study();
  const std::vector<CaseResult> cases =
      run_refits(listed, parameters, count, paths_of_refit(found.paths, parameters), execution);
  if (count < parameters.refits) {
    result.warn(phrase("--refits is {}, but the model comes with only {}; give fit that flag too",
                       parameters.refits, count));
  }
  // Those that cannot be run are the farthest, so the rest would give too narrow an interval.
  const auto refused =
      std::ranges::find_if(cases, [](const CaseResult& one) { return !one.result; });
  if (refused != cases.end()) {
    return result.warn(fmt::format(
        "the intervals cover the paths alone, and not the record, since a refit cannot be run: {}",
        refused->refusal));
  }
  std::vector<std::map<std::string, Estimate>> figures;
  figures.reserve(cases.size());
  for (const CaseResult& one : cases)
    figures.push_back(figures_by_name(listed.outline, one.result.value().whole()));
  const double hours = takes_setting(study, "horizon")    ? parameters.horizon
                       : has_random_durations(parameters) ? HUGE_VAL
                                                          : parameters.duration;
  const bool is_site = parameters.process == Process::kSite;
  const double most_energy =
      is_site ? listed.plan(refitted(parameters, 0), target_of(execution.isa)).most_energy
              : HUGE_VAL;
  const auto widen = [&](const FigureSpec& row, const std::string& name, Estimate& estimate) {
    std::vector<double> refits;
    for (std::size_t i = 1; i <= count; ++i) refits.push_back(figures[i][name].value.value_or(NAN));
    std::vector<double>& shifts = found.shifts[name] =
        shifts_of(estimate, figures[0][name], refits);
    const bool is_size = is_site && name.ends_with("energy_needed") && estimate.value;
    if (is_size) add_site_model_error(shifts, *estimate.value);
    estimate.total_ci95 =
        row.unit.empty() ? total_of_share(estimate, shifts) : total_interval(estimate, shifts);
    const double most = row.unit == "h" ? hours : is_size ? most_energy : HUGE_VAL;
    stop_at_limits(estimate, refits, row.unit.empty() ? 1 : most);
  };
  for_each_estimate(listed.outline, result.whole(), widen);
}

}  // namespace firmwatt
