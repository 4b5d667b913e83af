#include "bench/machine/accuracy.hpp"

#include <array>

#include "engine/runs/campaign.hpp"
#include "engine/scheduling/stopwatch.hpp"

namespace firmwatt::bench {
namespace {

struct FarFigure {
  const char* label;
  Study study;
  const char* name;
  double reliability;
};

constexpr std::array kFarFigures{
    FarFigure{"committed power at 99.9999%", kHedge, "committed_power", 0.999999},
    FarFigure{"committed power at 99.9999999%", kHedge, "committed_power", 0.999999999},
    FarFigure{"the reserve's energy at 99.9999%", kReserve, "battery_energy_needed", 0.999999}};

double seconds_of(const Campaign& campaign, const Execution& execution) {
  const Stopwatch stopwatch;
  run_campaign(campaign, execution);
  return stopwatch.seconds();
}

}  // namespace

std::vector<Accuracy> measure_accuracy(std::uint64_t repeats, Precision precision,
                                       Execution execution) {
  execution.threads = 1;
  execution.progress = nullptr;
  std::vector<Accuracy> accuracies;
  for (const auto& [label, study, name, reliability] : kFarFigures) {
    Parameters p{.reliability = reliability, .paths = 1 << 16, .precision = precision};
    p.size_for_reliability = true;
    const Campaign plain = single_run(study, p);
    p.importance = true;
    Campaign weighted = single_run(study, p);

    // A first run gives the figure's size, and what a weighted path is worth.
    const AnyResult first = run_case(study, p, execution);
    const auto figures = figures_by_name(first.study().figures(p), first.whole());
    const Estimate& figure = figures.at(name);
    weighted.target = ErrorTarget{Accuracy::kAimedError * figure.value.value(), name};
    const double plain_runs =
        static_cast<double>(run_campaign(weighted, execution).cases[0].paths) *
        figures.at("importance_plain_paths_per_path").value.value() / static_cast<double>(p.paths);

    Accuracy with{label, true};
    Accuracy without{label, false};
    for (std::uint64_t repeat = 0; repeat < repeats; ++repeat) {
      with.seconds.push_back(seconds_of(weighted, execution));
      without.seconds.push_back(plain_runs * seconds_of(plain, execution));
    }
    accuracies.insert(accuracies.end(), {with, without});
  }
  return accuracies;
}

}  // namespace firmwatt::bench
