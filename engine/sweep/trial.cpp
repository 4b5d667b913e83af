#include "engine/sweep/trial.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "engine/runs/campaign.hpp"
#include "engine/scheduling/stopwatch.hpp"
#include "engine/sweep/results/records.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// Runs the cases with a share of their paths.
CampaignResult run_trial(const Sweep& sweep, const std::vector<std::size_t>& indices, double share,
                         Execution execution) {
  execution.progress = {};
  const auto parameters = [&](std::uint64_t i) {
    Parameters p = sweep.parameters(indices[i]);
    p.paths = static_cast<std::uint64_t>(std::ceil(static_cast<double>(p.paths) * share));
    return p;
  };
  return run_campaign({.study = sweep.study(), .size = indices.size(), .parameters = parameters},
                      execution);
}

/// A share that leaves one path of any number.
constexpr double kOnePath = 0.5 / kMaxPaths;

}  // namespace

std::vector<std::size_t> sample_of_cases(std::size_t size, std::size_t most) {
  // Steps of the golden ratio cover the sweep evenly, and fall in step with none of its axes.
  std::vector<std::size_t> indices;
  for (std::size_t i = 0; i < std::min(size, most); ++i) {
    const double share = std::fmod(static_cast<double>(i) * 0.6180339887498949, 1);
    indices.push_back(size <= most ? i
                                   : static_cast<std::size_t>(share * static_cast<double>(size)));
  }
  std::ranges::sort(indices);
  return indices;
}

SweepForecast forecast(const Sweep& sweep, const Execution& execution) {
  SweepForecast result{.cases = sweep.size()};
  double most_paths = 1;
  for (std::size_t index = 0; index < sweep.size(); ++index) {
    try {
      const auto paths = static_cast<double>(sweep.parameters(index).paths);
      result.paths += paths;
      most_paths = std::max(most_paths, paths);
    } catch (const InputError&) {
      ++result.out_of_range;
    }
  }

  const std::vector<std::size_t> indices = sample_of_cases(sweep.size(), 64);
  const auto timed = [&](double share) {
    const Stopwatch watch;
    result.threads = run_trial(sweep, indices, share, execution).run.threads;
    return watch.seconds();
  };
  // A case costs its tables and estimates, and then so much for each path.
  const double overhead = timed(kOnePath);
  double share = std::min(1.0, 256 / most_paths);
  double seconds = timed(share);
  while (share < 1 && seconds < std::max(0.3, 3 * overhead)) {
    share = std::min(1.0, 4 * share);
    seconds = timed(share);
  }
  if (share < 1) seconds = overhead + (seconds - overhead) / share;
  result.seconds =
      seconds * static_cast<double>(sweep.size()) / static_cast<double>(indices.size());
  return result;
}

std::vector<std::string> sampled_figure_names(const Sweep& sweep, std::size_t sample,
                                              const Execution& execution) {
  const CampaignResult trial =
      run_trial(sweep, sample_of_cases(sweep.size(), sample), kOnePath, execution);
  Records figures(trial.cases.size());
  for (std::size_t i = 0; i < trial.cases.size(); ++i) {
    if (const auto& result = trial.cases[i].result) figures.set(i, results_json(*result));
  }
  return figures.columns();
}

}  // namespace firmwatt
