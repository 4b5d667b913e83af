// Means and covariance from several measured series, and how weights fare on later rows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "analysis/fit/refit.hpp"
#include "analysis/measured/measured_file.hpp"
#include "engine/statistics/reliability.hpp"
#include "firmwatt/results.hpp"

namespace firmwatt {

/// The times at which every unit has a reading.
struct AlignedUnits {
  std::vector<std::vector<double>> power;  ///< For each unit, in kW.
  std::vector<std::size_t> rows;           ///< Each time's row in the first unit's readings.
  std::size_t left_out = 0;                ///< The times that only some of the units have.
};

/// The wall clock serves where the units' `seconds` have no common origin. An hour that it shows
/// twice then counts the first time.
enum class AlignBy : std::uint8_t { kSeconds, kClock };

/// Throws InputError if only some of the files have dates.
AlignBy common_time(std::span<const MeasuredFile> files, std::vector<std::string>& warnings);

/// The columns' titles, with the file's name where titles repeat.
std::vector<std::string> measured_unit_names(std::span<const MeasuredFile> files);

/// Throws InputError if the units' steps differ.
AlignedUnits align_units(std::span<const Readings> units, AlignBy by = AlignBy::kSeconds);

/// How many of the first rows are for the estimates, if the share `holdout` is kept back.
/// Throws InputError if that leaves too few on either side.
std::size_t estimation_rows(const AlignedUnits& units, double holdout);

struct UnitMoments {
  std::vector<double> means;
  std::vector<double> covariance;  ///< Row after row, divided by the count less 1.
};

UnitMoments estimate_units(const AlignedUnits& units, std::size_t first_rows);

/// Refits of those estimates. Each resamples the rows in twenty runs, which keeps the weather's
/// spells.
Refits refit_units(const AlignedUnits& units, std::size_t first_rows, std::size_t count,
                   const Execution& execution);

/// What `weights` gave from `first_row` on. The figures' names in `marks` start with `name`.
PortfolioFigures measured_figures(const AlignedUnits& units, std::size_t first_row,
                                  std::span<const double> weights, double demand,
                                  const std::string& name, Marks& marks);

struct LaterPortfolio {
  std::string name;
  PortfolioFigures predicted;
  PortfolioFigures observed;
};

/// The optimum and then its rivals, from `first_row` on. Empty if there are no such rows.
std::vector<LaterPortfolio> later_portfolios(const AlignedUnits& units, std::size_t first_row,
                                             const AllocateResult& result, double demand,
                                             std::vector<std::string>& warnings);

}  // namespace firmwatt
