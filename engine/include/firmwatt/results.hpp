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

struct AllocateResult {
  Allocation optimum;
  PortfolioFigures simulated;  ///< With no paths, only the closed forms are filled in.
  std::vector<Rival> rivals;
  RunInfo run;
  std::vector<std::string> warnings{};
};

using StudyResult = std::variant<HedgeResult, ReserveResult, AllocateResult>;

/// One path, with a row for each grid point. A decision has no value in the last row.
struct Trace {
  std::vector<std::string> columns;
  std::vector<std::vector<std::optional<double>>> rows;
};

}  // namespace firmwatt
