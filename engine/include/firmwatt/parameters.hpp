#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "firmwatt/allocation.hpp"

namespace firmwatt {

enum class Precision : std::uint8_t { kF64, kF32 };
/// What the hedge must hold at the horizon: max(D − P, 0), or all of D whenever P < D.
enum class Contract : std::uint8_t { kDeficit, kFull };
/// The law of the units' outputs in the allocation study.
enum class Model : std::uint8_t { kNormal, kGbm };
/// The law of the generation along a path. kReplay takes a record as it is, for the outage study.
enum class Process : std::uint8_t { kGbm, kMeanReverting, kJump, kBootstrap, kSite, kReplay };
/// How much of a date the times of a record have.
enum class Dates : std::uint8_t { kNone, kFull, kYearless };
/// What the reserve does with power beyond the demand.
enum class Surplus : std::uint8_t { kSpill, kAbsorb };
/// How the paths' normal draws relate to each other.
enum class Sampler : std::uint8_t { kPlain, kAntithetic, kSobol };
/// The unit that the allocation study's powers are given in. It only labels them.
enum class UnitOfPower : std::uint8_t { kKw, kW, kMw, kGw, kWh, kKwh, kMwh, kGwh };
/// How the hedge chooses the generation units that it holds.
enum class Policy : std::uint8_t { kPaper, kWhalleyWilmott, kStatic, kTable };
/// When an outage's generators run: before the battery, after it, or after it and until it is full.
enum class Dispatch : std::uint8_t { kGeneratorFirst, kBatteryFirst, kCycleCharging };

enum class Backend : std::uint8_t { kOpenMp, kTbb };
enum class Isa : std::uint8_t { kAuto, kAvx512, kAvx2, kPortable };

struct OwnParameter {
  std::optional<double> value{};
  bool is_whole = false;  ///< Ranges of it are rounded to whole numbers.

  bool operator==(const OwnParameter&) const = default;
};

/// Everything that decides a study's results. Each member has the name and meaning of its flag, and
/// a study ignores those it has no use for. The defaults are the paper's scenario.
struct Parameters {
  double p0 = 25;
  double mu = 0.1;
  double sigma = 0.3;
  double horizon = 5;
  std::uint64_t steps = 300;

  double demand = 25;
  double block_power = 1;
  double reliability = 0.999;
  Contract contract = Contract::kDeficit;

  double tolerance = 0.01;
  std::optional<double> base_power{};
  std::uint64_t interval_steps = 0;

  /// With no means, variances or covariance, four example units are used.
  std::vector<double> means{};
  std::vector<double> variances{};
  double correlation = 0;
  /// Row after row, in place of `variances` and `correlation`.
  std::vector<double> covariance{};
  std::vector<std::string> names{};
  Form form = Form::kBudget;
  Model model = Model::kNormal;
  std::vector<double> weights{};

  std::uint64_t paths = 1'000'000;
  std::uint64_t seed = 1;
  Precision precision = Precision::kF64;

  // The rest leave the paper's assumptions, and are off by default.

  Process process = Process::kGbm;
  double reversion = 1;
  std::optional<double> long_run_power{};
  double jump_rate = 1;
  double jump_mean = -0.1;
  double jump_std = 0.1;
  /// Natural logarithms of each reading over the one `returns_step` hours before it.
  std::vector<double> returns{};
  std::optional<double> returns_step{};
  std::uint64_t block_steps = 0;
  std::optional<double> capacity{};
  std::optional<double> policy_sigma{};
  std::optional<double> policy_mu{};

  bool whole_blocks = false;
  double exchange_loss = 0;
  double band = 0;

  std::optional<double> battery_power{};
  std::optional<double> battery_energy{};
  double charge_efficiency = 1;
  double discharge_efficiency = 1;
  double initial_charge = 1;
  Surplus surplus = Surplus::kSpill;

  /// Giving --reliability sets this. Without it, allocate meets the demand on average only, and
  /// reserve sizes its battery only if one of the members above describes one.
  bool size_for_reliability = false;
  std::uint64_t frontier = 0;

  Sampler sampler = Sampler::kPlain;
  bool control_variates = false;
  std::optional<double> shortfall_above{};
  bool importance = false;

  UnitOfPower power_unit = UnitOfPower::kKw;

  Policy policy = Policy::kPaper;
  double risk_aversion = 30;
  /// For Policy::kTable: ascending times and powers, and the units held at each power, for one time
  /// after another. A time's row holds until the next.
  std::vector<double> holding_hours{};
  std::vector<double> holding_powers{};
  std::vector<double> holding_units{};

  // For the outage study. with_record and fit_site, in site.hpp, fill in the lists.

  double duration = 24;
  bool wrap = false;
  double scale = 1;
  double load_scale = 1;
  std::optional<double> generator_power{};
  std::optional<double> fuel{};
  double fuel_slope = 0;
  double fuel_intercept = 0;

  /// For Process::kReplay: a value for each row of the record that has no gap.
  std::vector<double> record_generation{};
  std::vector<double> record_load{};
  std::vector<double> record_charge{};
  std::optional<double> record_step{};
  /// Three numbers for each row at which the clock does not run on evenly: the row, its clock in
  /// seconds since 1970, and the steps that are missing before it.
  std::vector<double> record_breaks{};
  Dates record_dates = Dates::kNone;

  /// For Process::kSite.
  std::vector<double> site_model{};
  std::vector<double> site_weather{};
  std::optional<double> start_hour{};
  /// Without this, a site's model gives the generation at the start, and p0 is ignored.
  bool start_from_p0 = false;

  // Several plants, each a GBM: either so many equal ones that share p0, or those of the lists,
  // which take the place of p0, mu and sigma. `correlation` and `weights` then apply to them.

  std::uint64_t plant_count = 1;
  std::vector<std::string> plant_names{};
  std::vector<double> plant_p0{};
  std::vector<double> plant_mu{};
  std::vector<double> plant_sigma{};
  /// Each is "both", the default, "supply" or "units".
  std::vector<std::string> plant_roles{};
  /// Row after row, in place of `correlation`.
  std::vector<double> plant_correlations{};
  bool each_plant = false;

  double unit_correlation = 1;
  /// The hedge obeys `battery_power` only with this, which the flag --battery-power sets.
  bool battery_use = false;

  // A refit is the model, fitted again to a resampled record. The refits give each estimate its
  // total_ci95. fit and fit_site fill in the lists, and a parameter that is then changed is
  // certain.

  std::uint64_t refits = 16;
  std::vector<std::string> refit_names{};
  std::vector<double> refit_values{};
  /// For one plant's parametric process: the standard error of each of refit_names.
  std::vector<double> refit_errors{};
  /// The engine sets this in a refit, to the original fit, by which the controller still decides.
  std::shared_ptr<const Parameters> believed{};

  // Each path draws the parameter anew with this standard deviation, unknown to the controller.

  double uncertain_mu = 0;
  double uncertain_sigma = 0;
  double uncertain_reversion = 0;
  double uncertain_long_run_power = 0;
  double uncertain_jump_rate = 0;
  double uncertain_jump_mean = 0;
  double uncertain_jump_std = 0;
  /// Unless empty, the table is a no-trade band: the holding moves only to stay within so many
  /// units of `holding_units`.
  std::vector<double> holding_widths{};
  /// Those of a Python caller's function, by name. No built-in study reads them.
  std::map<std::string, OwnParameter> own{};

  // More of the outage study.

  std::uint64_t generators = 1;  ///< Each of `generator_power`.
  std::optional<double> start_failure{};
  std::optional<double> mttf{};
  Dispatch dispatch = Dispatch::kGeneratorFirst;
  double minimum_charge = 0;
  double duration_spread = 0;
  /// In place of `duration`: some lengths, and the chance of each.
  std::vector<double> duration_hours{};
  std::vector<double> duration_probabilities{};
  std::vector<std::string> months{};  ///< Each is a month or a range, such as "6-8".
  bool off_grid = false;
  /// One for each series of generation. Set it before with_record, which then keeps the series
  /// apart, one after another, in `record_columns`.
  std::vector<double> column_scales{};
  std::vector<double> record_columns{};

  bool operator==(const Parameters&) const = default;
};

/// How a study is run. Only an `isa` without fused multiply-add changes results, by rounding.
struct Execution {
  std::uint64_t threads = 0;  ///< 0 uses every core.
  Backend backend = Backend::kOpenMp;
  Isa isa = Isa::kAuto;
  /// Called on the calling thread, a few times a second.
  std::function<void(std::uint64_t paths_done, std::uint64_t paths)> progress{};
  /// Once this is true, the study throws Interrupted.
  const std::atomic<bool>* stop = nullptr;
};

/// Run each case until a figure has this standard error, in place of its own number of paths.
struct ErrorTarget {
  double error = 0;
  std::string metric{};  ///< The figure's name in a CSV header; empty for the study's main mean.
  std::uint64_t max_paths = 1'000'000'000;
};

/// What a long run may ask for, besides its parameters.
struct LongRun {
  std::optional<ErrorTarget> target{};
  std::string checkpoint{};  ///< The file to resume from, if it exists, and to save to.
};

}  // namespace firmwatt
