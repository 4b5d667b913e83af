// What the recommended battery costs, in replays of the same record, and what failures cost.
#include <benchmark/benchmark.h>

#include <vector>

#include "bench/machine/invented_year.hpp"
#include "engine/scheduling/stopwatch.hpp"
#include "engine/studies/outage/outage.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

/// The study and the search take turns on one thread. A replay is the study less its search.
void recommendation(benchmark::State& state, double duration, double initial_charge) {
  const Parameters p = settled(
      kOutage,
      with_record({.reliability = 0.9, .initial_charge = initial_charge, .duration = duration},
                  bench::invented_year()));
  const Outages outages(p, kernels::widest_target());
  double study_seconds = 0;
  double search_seconds = 0;
  for ([[maybe_unused]] auto iteration : state) {
    const Stopwatch study;
    OutageResult result = outage(p, {.threads = 1});
    study_seconds += study.seconds();
    const Stopwatch search;
    recommend_battery(p, outages, kernels::widest_target(), result);
    search_seconds += search.seconds();
    if (!result.recommended) state.SkipWithError("no battery was recommended");
  }
  state.counters["replays"] = search_seconds / (study_seconds - search_seconds);
}

/// The same outages with perfect generators, on the kernel that knows no failures, and with two
/// that fail. They take turns on one thread.
void failures(benchmark::State& state, double duration, bool is_simulated) {
  Parameters p{.reliability = 0.9,
               .battery_power = 3,
               .battery_energy = 8,
               .duration = duration,
               .generator_power = 1,
               .fuel = 20,
               .fuel_slope = 0.3};
  p = is_simulated ? fit_site(p, bench::invented_year()) : with_record(p, bench::invented_year());
  const Outages perfect(settled(kOutage, p), kernels::widest_target());
  p.generator_power = 0.5;
  p.generators = 2;
  p.start_failure = 0.05;
  p.mttf = 200;
  const Outages failing(settled(kOutage, p), kernels::widest_target());
  constexpr std::size_t kOutages = 16 * kBlockPaths;
  std::vector<double> block(kOutageStudyColumns * kBlockPaths);
  const auto seconds_of = [&](const Outages& outages) {
    const Stopwatch stopwatch;
    for (std::size_t first = 0; first < kOutages; first += kBlockPaths)
      outages.run({p.seed, first, kBlockPaths}, {block.data(), kBlockPaths});
    return stopwatch.seconds();
  };
  double without = 0;
  double with = 0;
  for ([[maybe_unused]] auto iteration : state) {
    without += seconds_of(perfect);
    with += seconds_of(failing);
  }
  state.counters["ratio"] = with / without;
  state.counters["ns_per_step"] =
      1e9 * with / static_cast<double>(state.iterations() * kOutages * failing.steps());
}

BENCHMARK_CAPTURE(failures, replay_of_24_steps, 6, false)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(failures, replay_of_96_steps, 24, false)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(failures, replay_of_288_steps, 72, false)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(failures, model_of_96_steps, 24, true)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(recommendation, one_day, 24, 1)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(recommendation, three_days_from_half, 72, 0.5)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(recommendation, one_week, 168, 1)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace firmwatt
