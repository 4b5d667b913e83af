#include <limits>

#include "engine/parameters/settings.hpp"
#include "engine/parameters/stress.hpp"
#include "kernels/evaluators/equipment.hpp"
#include "kernels/plans.hpp"

namespace firmwatt {
namespace {

constexpr unsigned kEveryRun = kEveryStudy | kPaths | kFixedScenario;
constexpr unsigned kWorld = kGeneration | kStress;
constexpr unsigned kScenario = kGeneration | kAllocate;
constexpr unsigned kPlants = kScenario | kStress;
constexpr unsigned kBattery = kReserve | kOutage | kStress;
constexpr unsigned kIsland = kOutage | kStress;
constexpr unsigned kFitted = kEveryStudy | kStress;
constexpr Range kAnyAmount{0, 1e30};
constexpr Range kAnyNumber{-1e30, 1e30};
constexpr Range kEfficiency{1e-3, 1};
constexpr Range kPower{1e-30, 1e30};
constexpr long double kMaxSteps = 1e6;

template <typename Enum>
Choice choice(Enum& value, std::vector<std::string_view> names) {
  static_assert(sizeof(Enum) == 1);
  return {reinterpret_cast<std::uint8_t*>(&value), std::move(names)};
}

bool reliability_only_reads(Study study, const Parameters& p) {
  return study != kAllocate && !aims_at_reliability(p);
}

bool block_only_reads(Study study, const Parameters& p) {
  return study != kHedge || !p.whole_blocks;
}

/// The sizes that an outage's battery needs do not depend on the capacity or the charge that it
/// has.
bool capacity_spares(Study study, std::string_view figure) {
  return study == kOutage && figure.ends_with("_needed");
}

bool power_spares(Study study, std::string_view figure) {
  return study == kOutage && figure == "power_needed";
}

}  // namespace

std::vector<Setting> settings_of(Parameters& parameters) {
  Parameters& p = parameters;
  // clang-format off
  return {
      {"p0", kScenario, &p.p0, kPower, "kW", "Generation at the start"},
      {"mu", kScenario, &p.mu, {-1e6, 1e6}, "1/h", "Drift of the generation"},
      {"sigma", kScenario, &p.sigma, {0, 1e3}, "1/sqrt(h)", "Volatility of the generation"},
      {"horizon", kScenario, &p.horizon, {1e-12, 1e12}, "h", "Length of a path"},
      {"steps", kGeneration, &p.steps, {1, kMaxSteps}, "", "Equal steps in a path"},
      {"demand", kEveryStudy, &p.demand, {0, kPower.high}, "kW", "Power promised"},
      {"block_power", kPolicies, &p.block_power, kPower, "kW", "Power of one battery block",
       nullptr, {}, {}, block_only_reads},
      {"reliability", kEveryStudy, &p.reliability, {0, 1, true}, "",
       "Share of paths that the buffer must cover; if given, also the battery or the weights",
       &p.size_for_reliability, {}, {}, reliability_only_reads},
      {"contract", kHedge, choice(p.contract, {"deficit", "full"}), {}, "",
       "What is due when generation ends below the demand: the gap, or the whole demand"},
      {"tolerance", kReserve, &p.tolerance, {1e-30, 1e6}, "",
       "Expected squared mismatch allowed in an interval, as a share of the base power squared"},
      {"base_power", kReserve, &p.base_power, kPower, "kW",
       "Base of the tolerance; the demand if not given"},
      {"interval_steps", kReserve, &p.interval_steps, {0, kMaxSteps}, "",
       "Fixed length of the intervals; 0 takes the longest that the tolerance allows"},
      {"means", kAllocate, &p.means, {-1e30, 1e30}, "kW", "Mean output of each unit"},
      {"variances", kAllocate, &p.variances, {0, 1e60}, "kW^2", "Variance of each unit"},
      {"correlation", kScenario, &p.correlation, {-1, 1}, "",
       "Correlation of every pair of plants, or of allocate's units"},
      {"covariance", kAllocate, &p.covariance, {-1e60, 1e60}, "kW^2", "Covariance of the units"},
      {"names", kAllocate, &p.names, {}, "", "Name of each unit"},
      {"power_unit", kAllocate,
       choice(p.power_unit, {"kW", "W", "MW", "GW", "Wh", "kWh", "MWh", "GWh"}), {}, "",
       "Unit of the means and the demand, for labels only; a table of units may give it"},
      {"form", kAllocate, choice(p.form, {"budget", "box"}), {}, "",
       "Weights sum to 1, or each lies between 0 and 1"},
      {"model", kAllocate, choice(p.model, {"normal", "gbm"}), {}, "", "Law of the units' outputs"},
      {"weights", kScenario, &p.weights, {-1e6, 1e6}, "",
       "Your share of each plant that supplies; allocate runs these as a rival"},
      {"paths", kEveryRun, &p.paths, {0, kMaxPaths}, "",
       "Paths to simulate"},
      {"seed", kEveryRun, &p.seed, {0, std::numeric_limits<std::uint64_t>::max()}, "",
       "Seed of the random streams"},
      {"precision", kEveryRun, choice(p.precision, {"f64", "f32"}), {}, "",
       "Precision along a path; statistics are always f64 or better"},
      {"process", kWorld | kOutage,
       choice(p.process, {"gbm", "mean-reverting", "jump", "bootstrap", "site", "replay"}), {}, "",
       "Law of the generation; outage takes replay, its default, or site"},
      {"reversion", kWorld, &p.reversion, {0, 1e6}, "1/h",
       "mean-reverting: rate at which log power returns to its long-run level",
       nullptr, Process::kMeanReverting},
      {"long_run_power", kWorld, &p.long_run_power, kPower, "kW",
       "mean-reverting: median power in the long run; p0 if not given",
       nullptr, Process::kMeanReverting},
      {"jump_rate", kWorld, &p.jump_rate, {0, 1e6}, "1/h",
       "jump: mean rate of jumps",
       nullptr, Process::kJump},
      {"jump_mean", kWorld, &p.jump_mean, {-10, 10}, "",
       "jump: mean of a jump in log power",
       nullptr, Process::kJump},
      {"jump_std", kWorld, &p.jump_std, {0, 10}, "",
       "jump: standard deviation of a jump in log power",
       nullptr, Process::kJump},
      {"returns", kWorld, &p.returns, {-100, 100}, "",
       "bootstrap: measured log-returns, which --series fills in",
       nullptr, Process::kBootstrap},
      {"returns_step", kWorld, &p.returns_step, {1e-12, 1e12}, "h",
       "bootstrap: time that a return spans; one step if not given",
       nullptr, Process::kBootstrap},
      {"block_steps", kWorld, &p.block_steps, {0, 1e9}, "",
       "bootstrap: consecutive returns in a block; 0 takes the cube root of their number",
       nullptr, Process::kBootstrap},
      {"capacity", kWorld, &p.capacity, kPower, "kW", "Nameplate, at which output is capped"},
      {"policy_sigma", kPolicies | kStress, &p.policy_sigma, {0, 1e3}, "1/sqrt(h)",
       "Volatility that the controller believes; sigma if not given"},
      {"policy_mu", kReserve | kStress, &p.policy_mu, {-1e6, 1e6}, "1/h",
       "Drift that the controller believes; mu if not given"},
      {"whole_blocks", kHedge | kStress, choice(p.whole_blocks, {"false", "true"}), {}, "",
       "Hold only whole battery blocks"},
      {"exchange_loss", kHedge | kStress, &p.exchange_loss, {0, 0.9}, "",
       "Share of the generation exchanged in a rebalance that is lost"},
      {"band", kHedge | kStress, &p.band, {0, 1e6}, "",
       "Rebalance only when the holding is more than this many generation units off"},
      {"battery_power", kBattery | kHedge, &p.battery_power, {0, kPower.high}, "kW",
       "Most that the battery gives or takes; unlimited if not given",
       nullptr, {}, {}, nullptr, power_spares, &p.battery_use},
      {"battery_energy", kBattery, &p.battery_energy, {0, kPower.high}, "kWh",
       "Most that the battery stores; unlimited if not given",
       nullptr, {}, {}, nullptr, capacity_spares},
      {"charge_efficiency", kBattery, &p.charge_efficiency, kEfficiency, "",
       "Share of the energy taken in that is stored"},
      {"discharge_efficiency", kBattery, &p.discharge_efficiency, kEfficiency, "",
       "Share of the energy drawn from the store that is delivered"},
      {"initial_charge", kBattery, &p.initial_charge, {0, 1}, "",
       "Share of the battery that is full at the start",
       nullptr, {}, {}, nullptr, capacity_spares},
      {"surplus", kReserve | kStress, choice(p.surplus, {"spill", "absorb"}), {}, "",
       "Whether power beyond the demand is spilled, or charges the battery"},
      {"frontier", kAllocate | kStress, &p.frontier, {0, 1000}, "",
       "Trace the least variance against the demand, at this many points"},
      {"sampler", kWorld, choice(p.sampler, {"plain", "antithetic", "sobol"}), {}, "",
       "Independent paths, mirrored pairs, or scrambled Sobol nets with a Brownian bridge"},
      {"control_variates", kPolicies | kStress, choice(p.control_variates, {"false", "true"}), {},
       "", "Sharpen the means with a figure whose own mean has a closed form"},
      {"shortfall_above", kHedge | kStress, &p.shortfall_above, {0, kPower.high}, "kW",
       "Also estimate the chance of ending short by more than this"},
      {"importance", kPolicies | kStress, choice(p.importance, {"false", "true"}), {}, "",
       "Reach a far --reliability, or that chance, with weighted paths that are steered there"},
      {"policy", kHedge | kStress,
       choice(p.policy, {"paper", "whalley-wilmott", "static", "table"}), {}, "",
       "How the generation units to hold are chosen"},
      {"risk_aversion", kHedge | kStress, &p.risk_aversion, {1e-30, 1e30}, "1/kW",
       "whalley-wilmott: the more of it, the narrower the band in which nothing is traded",
       nullptr, {}, Policy::kWhalleyWilmott},
      {"holding_hours", kHedge | kStress, &p.holding_hours, {0, 1e12}, "h",
       "table: the times of its rows, which --holdings fills in",
       nullptr, {}, Policy::kTable},
      {"holding_powers", kHedge | kStress, &p.holding_powers, kPower, "kW",
       "table: the powers of its columns",
       nullptr, {}, Policy::kTable},
      {"holding_units", kHedge | kStress, &p.holding_units, {-1e6, 1e6}, "",
       "table: the generation units held, row after row",
       nullptr, {}, Policy::kTable},
      {"holding_widths", kHedge | kStress, &p.holding_widths, {0, 1e6}, "",
       "table: how far a no-trade band reaches on each side of those",
       nullptr, {}, Policy::kTable},
      {"duration", kIsland, &p.duration, {1e-9, 1e9}, "h", "Length of an outage"},
      {"scale", kWorld | kOutage, &p.scale, kAnyAmount, "",
       "site, replay: size of the plant, as a multiple of the measured one",
       nullptr, Process::kSite},
      {"load_scale", kIsland, &p.load_scale, kAnyAmount, "",
       "Multiple of the measured load that must be carried, such as its critical share"},
      {"generator_power", kIsland, &p.generator_power, kAnyAmount, "kW",
       "Size of each fuelled generator"},
      {"fuel", kIsland, &p.fuel, kAnyAmount, "",
       "The generators' fuel at the start, in any unit; unlimited if not given"},
      {"fuel_slope", kIsland, &p.fuel_slope, kAnyAmount, "1/kWh", "Fuel burnt for each kWh given"},
      {"fuel_intercept", kIsland, &p.fuel_intercept, kAnyAmount, "1/h",
       "Further fuel burnt in each hour of running"},
      {"generators", kIsland, &p.generators, {0, kernels::kMostGenerators}, "",
       "Number of generators, which share one tank"},
      {"start_failure", kIsland, &p.start_failure, {0, 1}, "",
       "Chance that a generator is out of order or fails to start"},
      {"mttf", kIsland, &p.mttf, {1e-9, 1e30}, "h",
       "Mean time to failure of a generator, which is not repaired during an outage"},
      {"dispatch", kIsland,
       choice(p.dispatch, {"generator-first", "battery-first", "cycle-charging"}), {}, "",
       "Generators run before the battery, after it, or after it and until it is full again"},
      {"minimum_charge", kIsland, &p.minimum_charge, {0, 0.99L + 1e-15L}, "",
       "Share of the battery's capacity that is never drawn"},
      {"duration_spread", kIsland, &p.duration_spread, {0, 5}, "",
       "Makes lengths lognormal about the median --duration: the standard deviation of their logarithm"},
      {"duration_hours", kIsland, &p.duration_hours, {1e-9, 1e9}, "h",
       "Lengths that an outage may have, which --durations fills in"},
      {"duration_probabilities", kIsland, &p.duration_probabilities, {0, 1}, "",
       "The chance of each of those lengths"},
      {"months", kIsland, &p.months, {}, "", "Months in which outages start, such as 6-8 or 12,1"},
      {"off_grid", kIsland, choice(p.off_grid, {"false", "true"}), {}, "",
       "There is no grid: run the whole record, and size the battery for a share of the load"},
      {"column_scales", kIsland, &p.column_scales, kAnyAmount, "",
       "A further scale for each column of generation; column_scales_0 names the first"},
      {"wrap", kIsland, choice(p.wrap, {"false", "true"}), {}, "",
       "replay: join the record's end to its start, so that every row starts an outage",
       nullptr, Process::kReplay},
      {"record_generation", kIsland, &p.record_generation, kAnyNumber, "kW",
       "replay: generation in each row, which --series fills in",
       nullptr, Process::kReplay},
      {"record_columns", kIsland, &p.record_columns, kAnyNumber, "kW",
       "replay: each column of that in turn, for --column-scales",
       nullptr, Process::kReplay},
      {"record_load", kIsland, &p.record_load, kAnyNumber, "kW", "replay: load in each row",
       nullptr, Process::kReplay},
      {"record_charge", kIsland, &p.record_charge, kAnyAmount, "kWh",
       "replay: stored energy at each row, in place of the initial charge",
       nullptr, Process::kReplay},
      {"record_step", kIsland, &p.record_step, {1e-9, 1e9}, "h",
       "replay: time that a row holds for",
       nullptr, Process::kReplay},
      {"record_breaks", kIsland, &p.record_breaks, {-1e12, 1e12}, "",
       "replay: row, clock and missing steps, wherever the clock does not run on evenly",
       nullptr, Process::kReplay},
      {"record_dates", kIsland, choice(p.record_dates, {"none", "full", "yearless"}), {}, "",
       "replay: how much of a date the record's times have",
       nullptr, Process::kReplay},
      {"site_model", kWorld | kOutage, &p.site_model, kAnyNumber, "",
       "site: the model, which fit --process site writes and --series fills in",
       nullptr, Process::kSite},
      {"site_weather", kWorld | kOutage, &p.site_weather, kAnyNumber, "",
       "site: what is known of the weather, which --series with --start fills in",
       nullptr, Process::kSite},
      {"start_hour", kWorld | kOutage, &p.start_hour, {0, 8760}, "h",
       "site: the start, counted from the beginning of a year of 365 days; --start sets it",
       nullptr, Process::kSite},
      {"start_from_p0", kWorld, choice(p.start_from_p0, {"false", "true"}), {}, "",
       "site: begin from the weather that gives p0; giving --p0 sets it",
       nullptr, Process::kSite},
      {"plant_count", kPlants, &p.plant_count, {1, kernels::kMostPlants}, "",
       "So many equal plants share p0, each with mu and sigma"},
      {"plant_names", kPlants, &p.plant_names, {}, "", "Name of each plant, which --plants fills in"},
      {"plant_p0", kPlants, &p.plant_p0, kPower, "kW", "Each plant's generation at the start"},
      {"plant_mu", kPlants, &p.plant_mu, {-1e6, 1e6}, "1/h", "Each plant's drift"},
      {"plant_sigma", kPlants, &p.plant_sigma, {0, 1e3}, "1/sqrt(h)", "Each plant's volatility"},
      {"plant_roles", kPlants, &p.plant_roles, {}, "",
       "Whether each plant supplies, has units to exchange, or both: supply, units or both"},
      {"plant_correlations", kPlants, &p.plant_correlations, kAnyNumber, "",
       "The plants' correlations, row after row, which --correlations fills in"},
      {"each_plant", kPaths, choice(p.each_plant, {"false", "true"}), {}, "",
       "Give each plant's generation in place of their sum"},
      {"unit_correlation", kHedge | kStress, &p.unit_correlation, {-1, 1}, "",
       "Correlation of the generation units with the plant that they stand for"},
      {"battery_use", kHedge | kStress, choice(p.battery_use, {"false", "true"}), {}, "",
       "Also size the battery that the portfolio holds; --battery-power implies it"},
      {"refits", kFitted, &p.refits, {0, kMostRefits}, "",
       "Refits of a fitted model, by which total_ci95 allows for its record; 0 for none"},
      {"refit_names", kFitted, &p.refit_names, {}, "",
       "The parameters that were fitted, which fit and --series fill in"},
      {"refit_values", kFitted, &p.refit_values, {-1e60, 1e60}, "",
       "Their values in the fit, and then in each refit"},
      {"refit_errors", kFitted, &p.refit_errors, kAnyAmount, "", "Their standard errors"},
      {"uncertain_mu", kWorld, &p.uncertain_mu, kAnyAmount, "1/h",
       "Standard deviation of each path's own mu"},
      {"uncertain_sigma", kWorld, &p.uncertain_sigma, kAnyAmount, "1/sqrt(h)",
       "Standard deviation of each path's own sigma"},
      {"uncertain_reversion", kWorld, &p.uncertain_reversion, kAnyAmount, "1/h",
       "Standard deviation of each path's own reversion"},
      {"uncertain_long_run_power", kWorld, &p.uncertain_long_run_power, kAnyAmount, "kW",
       "Standard deviation of each path's own long_run_power"},
      {"uncertain_jump_rate", kWorld, &p.uncertain_jump_rate, kAnyAmount, "1/h",
       "Standard deviation of each path's own jump_rate"},
      {"uncertain_jump_mean", kWorld, &p.uncertain_jump_mean, kAnyAmount, "",
       "Standard deviation of each path's own jump_mean"},
      {"uncertain_jump_std", kWorld, &p.uncertain_jump_std, kAnyAmount, "",
       "Standard deviation of each path's own jump_std"},
  };
  // clang-format on
}

std::vector<Setting> settings_of(Execution& execution) {
  // clang-format off
  return {
      {"threads", kEveryRun, &execution.threads, {0, kMostThreads}, "", "Threads; 0 uses every core"},
      {"backend", kEveryRun, choice(execution.backend, {"openmp", "tbb"}), {}, "",
       "Threading library"},
      {"isa", kEveryRun, choice(execution.isa, {"auto", "avx512", "avx2", "portable"}), {}, "",
       "Instruction set"},
  };
  // clang-format on
}

}  // namespace firmwatt
