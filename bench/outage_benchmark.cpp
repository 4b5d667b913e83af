// What the recommended battery costs, in replays of the same record.
#include <benchmark/benchmark.h>

#include <cmath>
#include <numbers>
#include <random>

#include "engine/scheduling/stopwatch.hpp"
#include "engine/studies/outage/outage.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

/// A year of sun behind slow clouds, and a restless load, at 15 minutes.
MeasuredSite invented_year() {
  MeasuredSite site{{{}}, {}, 0.25};
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  double clouds = 0;
  for (int row = 0; row < 365 * 96; ++row) {
    clouds = 0.99 * clouds + 0.14 * normal(random);
    const double sun = std::fmax(-std::cos(2 * std::numbers::pi * row / 96), 0);
    site.generation[0].push_back(12 * sun / (1 + std::exp(clouds)));
    site.load.push_back(0.8 * std::exp(0.2 * normal(random)));
  }
  return site;
}

/// The study and the search take turns on one thread. A replay is the study less its search.
void recommendation(benchmark::State& state, double duration, double initial_charge) {
  const Parameters p = settled(
      kOutage,
      with_record({.reliability = 0.9, .initial_charge = initial_charge, .duration = duration},
                  invented_year()));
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

BENCHMARK_CAPTURE(recommendation, one_day, 24, 1)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(recommendation, three_days_from_half, 72, 0.5)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(recommendation, two_weeks, 336, 1)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace firmwatt
