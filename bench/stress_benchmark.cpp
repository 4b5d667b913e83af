// What each process and each piece of equipment costs, against the default in the same run.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "bench/study_kernels.hpp"
#include "bench/variants.hpp"
#include "engine/parameters/precision.hpp"
#include "engine/runs/campaign.hpp"
#include "engine/scheduling/stopwatch.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

/// The two take turns, and the ratio is that of their best times, so a busy machine matters little.
void add_ratio(const std::string& name,
               const std::function<std::function<void()>(Parameters)>& make,
               const Parameters& stressed) {
  benchmark::RegisterBenchmark(
      name.c_str(),
      [=](benchmark::State& state) {
        const std::array runs{make({.paths = stressed.paths, .precision = stressed.precision}),
                              make(stressed)};
        std::array best{HUGE_VAL, HUGE_VAL};
        for ([[maybe_unused]] auto iteration : state) {
          for (std::size_t i = 0; i < runs.size(); ++i) {
            const Stopwatch stopwatch;
            runs[i]();
            best[i] = std::min(best[i], stopwatch.seconds());
          }
        }
        state.counters["times_default"] = best[1] / best[0];
      })
      ->Iterations(stressed.paths < 1 << 19 ? 80 : 8)
      ->Unit(benchmark::kMillisecond);
}

void add_option(const std::string& name, unsigned studies, Parameters p) {
  for_each_variant([&](Isa isa, Precision precision) {
    p.precision = precision;
    for (const Study study : {kPaths, kHedge, kReserve}) {
      if ((studies & study) == 0) continue;
      // The paths' kernel is little but the generator, as long as its output stays in the cache.
      // A table is checked and converted once for a run, which few paths would not repay.
      p.paths = study == kPaths ? 64 : 1 << (p.holding_units.empty() ? 13 : 19);
      const auto make = [=](const Parameters& chosen) -> std::function<void()> {
        const Execution execution{.threads = 1, .isa = isa};
        if (study != kPaths) return [=] { run_case(study, chosen, execution); };
        return in_precision(precision, [&]<typename T>(T) {
          return study_kernel(kPaths, chosen, kernels::kernel_set<T>(target_of(isa)), chosen.paths)
              .run;
        });
      };
      add_ratio("stress/" + name + '/' + std::string(name_of(study)) + '/' +
                    variant_label(isa, precision),
                make, p);
    }
  });
}

/// A week of minutes with the default drift and volatility.
std::vector<double> week_of_returns() {
  std::seed_seq seeds{1};
  std::mt19937_64 random(seeds);
  std::normal_distribution<double> law(0.055 / 60, 0.3 / std::sqrt(60));
  std::vector<double> returns(std::size_t{7} * 24 * 60);
  for (double& move : returns) move = law(random);
  return returns;
}

/// A row for each step, with so many powers that the table outgrows the nearest cache.
Parameters table_policy() {
  constexpr std::size_t kPowers = 1025;
  Parameters p{.policy = Policy::kTable};
  for (std::size_t i = 0; i < kPowers; ++i)
    p.holding_powers.push_back(std::exp(7.0 * static_cast<double>(i) / kPowers));
  for (std::uint64_t step = 0; step < p.steps; ++step) {
    p.holding_hours.push_back(static_cast<double>(step) / 60);
    for (const double power : p.holding_powers) p.holding_units.push_back(-25 / (25 + power));
  }
  return p;
}

/// The model of two invented months of hourly power. A turbine never rests, but the sun does.
Parameters site_process(bool is_solar) {
  const std::vector<double> moves = week_of_returns();
  std::vector<double> power;
  for (double weather = 0; power.size() < std::size_t{60} * 24;) {
    weather = 0.95 * weather + 8 * moves[power.size()];
    const double sun =
        std::max(std::sin(std::numbers::pi * static_cast<double>(power.size()) / 12), 0.0);
    power.push_back(50 * (is_solar ? sun : 1) / (1 + std::exp(weather)));
  }
  return fit_site({.mu = 0, .sigma = 0.05, .horizon = 300, .refits = 0}, {{power}});
}

[[maybe_unused]] const bool kStressRegistered = [] {
  constexpr unsigned kAll = kPaths | kHedge | kReserve;
  add_option("mean-reverting", kAll, {.process = Process::kMeanReverting});
  add_option("jump", kAll, {.process = Process::kJump});
  add_option("frequent-jumps", kAll,
             {.process = Process::kJump, .jump_rate = 12, .jump_mean = 0, .jump_std = 0.03});
  add_option("uncertain", kAll, {.uncertain_mu = 0.04, .uncertain_sigma = 0.015});
  add_option("uncertain-reverting", kAll,
             {.process = Process::kMeanReverting, .uncertain_reversion = 0.2});
  add_option("uncertain-jump", kAll, {.process = Process::kJump, .uncertain_jump_rate = 0.2});
  add_option("bootstrap", kAll, {.process = Process::kBootstrap, .returns = week_of_returns()});
  add_option("site-wind", kAll, site_process(false));
  add_option("site-solar", kAll, site_process(true));
  add_option("capacity", kHedge, {.capacity = 40});
  add_option("exchange", kHedge, {.whole_blocks = true, .exchange_loss = 0.01, .band = 0.02});
  add_option("whalley-wilmott", kHedge, {.exchange_loss = 0.01, .policy = Policy::kWhalleyWilmott});
  add_option("table", kHedge, table_policy());
  add_option("battery", kReserve,
             {.battery_power = 10, .battery_energy = 20, .surplus = Surplus::kAbsorb});
  // Refits take a share of a whole run's paths, so this is one of the default length.
  Parameters fitted{.refit_names = {"sigma"}, .refit_values = {0.3}};
  for (std::uint64_t i = 0; i < fitted.refits; ++i)
    fitted.refit_values.push_back(0.27 + 0.004 * static_cast<double>(i));
  add_ratio(
      "stress/refits/hedge",
      [](const Parameters& p) { return [=] { run_case(kHedge, p, {.threads = 1}); }; }, fitted);
  return true;
}();

}  // namespace
}  // namespace firmwatt
