#include "analysis/sweep/trial.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "analysis/sweep/results/records.hpp"
#include "engine/runs/merge.hpp"
#include "engine/scheduling/stopwatch.hpp"
#include "firmwatt/errors.hpp"
#include "io/results/csv.hpp"

namespace firmwatt {
namespace {

/// The cases with a share of their paths. The arguments must outlive it.
Campaign trial_of(const Sweep& sweep, const std::vector<std::size_t>& indices, double share) {
  const auto parameters = [&sweep, &indices, share](std::uint64_t i) {
    Parameters p = sweep.parameters(indices[i]);
    p.paths = static_cast<std::uint64_t>(std::ceil(static_cast<double>(p.paths) * share));
    return p;
  };
  return {.study = sweep.study(),
          .size = indices.size(),
          .parameters = parameters,
          .description = "trial"};
}

Execution without_progress(Execution execution) {
  execution.progress = {};
  return execution;
}

CampaignResult run_trial(const Sweep& sweep, const std::vector<std::size_t>& indices, double share,
                         const Execution& execution) {
  return run_campaign(trial_of(sweep, indices, share), without_progress(execution));
}

double count_cells(const Json& json) {
  double cells = 0;
  for_each_cell(json, [&](const std::string& name, const Json& /*cell*/) {
    if (!name.ends_with(kReliableSuffix)) cells += name.ends_with("_std_error") ? 2 : 1;
  });
  return cells;
}

CaseSizes case_sizes(const Sweep& sweep, const std::vector<std::size_t>& indices, double share,
                     const Execution& execution) {
  const SavedRun saved =
      run_shard(trial_of(sweep, indices, share), {}, without_progress(execution));
  const CampaignResult trial = results_of(saved, execution);
  const double weight = 1 / static_cast<double>(indices.size());
  CaseSizes mean;
  for (std::size_t i = 0; i < indices.size(); ++i) {
    std::size_t remarks = trial.cases[i].refusal.size();
    if (const auto& result = trial.cases[i].result) {
      mean.figures += weight * count_cells(results_json(*result));
      for (const std::string& warning : result->warnings()) remarks += warning.size();
    }
    mean.parameters += weight * count_cells(sweep.parameters_json(indices[i]));
    mean.remark_bytes += weight * static_cast<double>(remarks);
    mean.tally_bytes += weight * static_cast<double>(saved.tallied.get(i).size());
  }
  return mean;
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
      const auto paths = static_cast<double>(settled(sweep.study(), sweep.parameters(index)).paths);
      result.paths += paths;
      most_paths = std::max(most_paths, paths);
    } catch (const InputError&) {
      ++result.out_of_range;
    }
  }

  std::vector<std::size_t> indices;
  bool can_shorten = true;  // A replay runs all of its record's starts, whatever it is asked.
  const auto timed = [&](double share) {
    const Stopwatch watch;
    const CampaignResult trial = run_trial(sweep, indices, share, execution);
    result.threads = trial.run.threads;
    for (const CaseResult& found : trial.cases)
      can_shorten = can_shorten && (share != kOnePath || found.paths <= 1);
    return watch.seconds();
  };
  // A case costs its tables and estimates, and then so much for each path. Where the first cost is
  // high, fewer cases are tried.
  double overhead = 0;
  for (std::size_t most = 4; most <= 64 && overhead < 0.05 && indices.size() < sweep.size();
       most *= 4) {
    indices = sample_of_cases(sweep.size(), most);
    overhead = timed(kOnePath);
  }
  double share = can_shorten ? std::min(1.0, 256 / most_paths) : 1;
  double seconds = can_shorten ? timed(share) : overhead;
  while (share < 1 && seconds < std::max(0.3, 3 * overhead)) {
    share = std::min(1.0, 4 * share);
    seconds = timed(share);
  }
  if (share < 1) seconds = overhead + (seconds - overhead) / share;
  result.seconds =
      seconds * static_cast<double>(sweep.size()) / static_cast<double>(indices.size());
  if (!can_shorten) indices = {indices[indices.size() / 2]};
  result.each_case = case_sizes(sweep, indices, share, execution);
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
