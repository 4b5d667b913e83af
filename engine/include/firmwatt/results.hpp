#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "firmwatt/allocation.hpp"
#include "firmwatt/parameters.hpp"

namespace firmwatt {

/// A simulated figure. A part is empty where the sample is too small or too plain to define it.
struct Estimate {
  std::optional<double> value{};
  std::optional<double> std_error{};
  std::array<std::optional<double>, 2> ci95{};
  std::optional<double> exact{};  ///< The closed form, where one exists.
  /// False if the interval should not be trusted. One of the result's warnings then says why.
  bool reliable = true;
  /// On a fitted model: the 95% interval that allows for its record as well as for the paths.
  std::optional<std::array<std::optional<double>, 2>> total_ci95{};
};

struct Quantile {
  double probability = 0;
  Estimate estimate;
};

/// What ran the study, and how fast.
struct RunInfo {
  Isa isa = Isa::kAuto;
  Backend backend = Backend::kOpenMp;
  std::uint64_t threads = 0;
  double seconds = 0;
  double path_steps_per_second = 0;
  std::vector<std::uint64_t> paths_by_rank{};  ///< Empty unless MPI shared the work.
};

/// What the weighted paths of `importance` were worth, at the reliability.
struct ImportanceFigures {
  double effective_sample_size = 0;  ///< In paths of equal weight that lie beyond it.
  double plain_paths_per_path = 0;
};

struct HedgeResult {
  struct Initial {
    double portfolio = 0;
    double generation_units = 0;
    double battery_blocks = 0;
    double non_critical_load = 0;
  } initial;
  struct Error {
    Estimate mean;
    Estimate std;
    Estimate skewness;
    Estimate excess_kurtosis;
    double min = 0;
    double max = 0;
    std::vector<Quantile> quantiles;
  } error;
  Estimate shortfall_probability;
  Estimate expected_shortfall;
  Estimate buffer;
  std::uint64_t worst_path = 0;
  RunInfo run;
  std::vector<std::string> warnings{};
  /// With whole blocks, an exchange loss or a band.
  struct Exchange {
    Estimate rebalances;
    Estimate lost_power;
  };
  std::optional<Exchange> exchange{};
  /// The chance that the error is below minus the parameter of this name, if that is given.
  std::optional<Estimate> shortfall_above{};
  /// How many such shortfalls, all of equal weight, that estimate is worth.
  std::optional<double> effective_sample_size{};
  /// The starting portfolio that keeps the promise on a share `reliability` of paths.
  Estimate committed_power{};
  /// The mean starting portfolio that the other paths would have needed: their CVaR.
  Estimate committed_tail_mean{};
  /// With `battery_use`: what the portfolio's battery gives, on a share `reliability` of paths.
  struct Battery {
    Estimate power_needed;
    Estimate energy_needed;
  };
  std::optional<Battery> battery{};
  /// One of several plants, at the start.
  struct Plant {
    std::string name;
    double generation_units = 0;
    /// What it would need to hedge, by itself, a share of the demand that is its share of p0.
    double portfolio_alone = 0;
  };
  std::vector<Plant> plants{};
  struct Pooling {
    double portfolio_alone = 0;   ///< The sum over the plants.
    double quadrature_error = 0;  ///< The standard error of `initial.portfolio`.
  };
  std::optional<Pooling> pooling{};
  /// With `importance` and no `shortfall_above`, as is the next.
  std::optional<ImportanceFigures> importance{};
  /// The buffer for reliabilities of 90%, 99% and so on, as far as the paths can give them.
  std::vector<Quantile> buffer_curve{};
};

/// The chance that the battery has caused no loss of load by this time.
struct SurvivalPoint {
  double hours = 0;
  Estimate estimate;
};

/// Loss of load here is only what the battery's limits add to that of an unlimited battery.
struct BatteryFigures {
  Estimate loss_of_load_probability;
  Estimate loss_of_load_hours;
  Estimate unserved_energy;
  Estimate survival_hours;  ///< Until the first loss, or the horizon.
  Estimate charged_energy;  ///< At the terminals.
  Estimate drawn_energy;    ///< The initial charge less the final one.
  Estimate energy_needed;   ///< The capacity that never runs out on a share `reliability` of paths.
  std::vector<SurvivalPoint> survival;
};

struct ReserveResult {
  struct FirstInterval {
    std::uint64_t steps = 0;
    double hours = 0;
    double battery_blocks = 0;
    double expected_mismatch = 0;
  } first_interval;
  Estimate mean_squared_mismatch;
  Estimate predicted_mismatch;
  Estimate intervals;
  Estimate unmet_intervals;
  Estimate battery_energy;
  Estimate unserved_energy;
  Estimate spilled_energy;
  Estimate loss_of_load_hours;
  std::uint64_t worst_path = 0;
  double worst_mismatch = 0;
  RunInfo run;
  std::vector<std::string> warnings{};
  std::optional<BatteryFigures> battery{};
  std::optional<ImportanceFigures> importance{};
};

/// The output of one set of weights.
struct PortfolioFigures {
  Estimate mean;
  Estimate variance;
  Estimate shortfall_probability;
};

struct Rival {
  std::string name;
  std::vector<double> weights;
  PortfolioFigures simulated;
};

/// The least variance with which a demand can be met on average.
struct FrontierPoint {
  double demand = 0;
  double variance = 0;
};

struct AllocateResult {
  Allocation optimum;
  PortfolioFigures simulated;  ///< With no paths, only the closed forms are filled in.
  std::vector<Rival> rivals;
  RunInfo run;
  std::vector<std::string> warnings{};
  std::vector<FrontierPoint> frontier{};
};

/// The outages that start in one month, or in one hour of the day.
struct OutageGroup {
  std::string name;
  std::uint64_t number = 0;  ///< The month from 1, or the hour from 0.
  std::uint64_t starts = 0;
  Estimate survival_hours{};
  Estimate survival_probability{};
};

struct OutageStart {
  std::string time;
  std::uint64_t path = 0;  ///< For trace_outage.
  double survival_hours = 0;
  double unserved_energy = 0;
  double energy_needed = 0;
};

struct BatterySize {
  double battery_energy = 0;  ///< The capacity, in kWh.
  double battery_power = 0;   ///< In kW, for charging and discharging alike.
};

struct SupportedBattery {
  double reliability = 0;
  BatterySize size{};
};

/// Each path is one outage: a start on the record, or one that a site's model simulates.
struct OutageResult {
  std::uint64_t starts = 0;
  std::optional<std::uint64_t> starts_left_out{};  ///< Of a record, for its gaps.
  struct SurvivalHours {
    Estimate mean;
    double min = 0;
    double max = 0;
  } survival_hours{};
  Estimate survival_probability{};  ///< Of the whole duration.
  std::vector<SurvivalPoint> survival{};
  Estimate unserved_energy{};
  /// The stored energy, and the battery's power, that are each enough for a share `reliability`.
  /// They need not be enough together: see `recommended`.
  Estimate energy_needed{};
  Estimate power_needed{};
  std::optional<double> whole_record_energy_needed{};
  std::vector<OutageGroup> by_month{};
  std::vector<OutageGroup> by_hour{};
  /// The worst loses the most energy, or else needs the most. No two of a record's overlap.
  std::vector<OutageStart> worst_starts{};
  std::uint64_t worst_path = 0;
  RunInfo run{};
  std::vector<std::string> warnings{};
  /// A battery that reaches the reliability, with a margin for the record's luck. Without one, the
  /// next two say why, and give the battery for the highest round reliability that is supported.
  std::optional<BatterySize> recommended{};
  std::optional<std::string> why_not_recommended{};
  std::optional<SupportedBattery> best_supported{};
  /// The mean in an outage, or in a year off grid, if the generators burn any.
  std::optional<Estimate> fuel_used{};
  /// Off grid. Each start is then one step, and it survives if all of its load is served.
  std::optional<Estimate> unserved_share{};
  std::optional<Estimate> loss_of_load_hours{};  ///< In a year.
};

/// It keeps these three alternatives, so that a program's visitors go on compiling.
using StudyResult = std::variant<HedgeResult, ReserveResult, AllocateResult>;

/// The figures of each path: a value for each name for path 0, then for path 1, and so on.
struct PathFigures {
  std::vector<std::string> names;
  std::vector<double> values;
};

/// One path, with a row for each grid point. A decision has no value in the last row.
struct Trace {
  std::vector<std::string> columns;
  std::vector<std::vector<std::optional<double>>> rows;
};

}  // namespace firmwatt
