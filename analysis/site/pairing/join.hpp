// The last stages of pairing: one step and one calendar for all files, and the join.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "analysis/measured/readings.hpp"

namespace firmwatt {

/// Moves a clock by whole years, from one period into another. If the second has more years than
/// the first needs, it gives the nearest. The 28th of February stands in for a missing 29th.
class YearMap {
 public:
  struct Period {
    double first;
    double last;
  };
  YearMap(Period from, Period into);

  [[nodiscard]] double operator()(double clock) const;

 private:
  Period into_;
  int first_year_;
  int last_year_;
  int shift_ = 0;
};

/// How a file's rows are found for those of the time line.
struct Matching {
  bool by_clock = false;  ///< By what the wall clocks show, and not by times that run evenly.
  bool by_time_of_year = false;  ///< Whatever the year.
  /// What is added to the even times of each, so that they count from the same moment.
  double line_shift = 0;
  double file_shift = 0;
  /// Which of two rows to take if both lie half a step away.
  bool prefers_later = false;
};

/// The rows of a time line in a shorter step. Only their times and clocks are filled.
Readings subdivided(const Readings& line, double step);

/// A file's rows at those of a time line, whose step is no longer than the file's. With equal steps
/// the nearest row counts. A longer step's reading is held for each row that it covers, and a row
/// that straddles two gets their mean by time, so that energy is kept.
class JoinedRows {
 public:
  JoinedRows(const Readings& line, const Readings& file, const Matching& matching);
  /// For the file that is the time line itself.
  explicit JoinedRows(std::size_t rows);

  /// One of the file's columns at each row of the line: NaN where the file has no row.
  [[nodiscard]] std::vector<double> values(const std::vector<double>& column) const;
  /// The file's row at a row of the line.
  [[nodiscard]] std::optional<std::size_t> row_at(std::size_t line_row) const;
  [[nodiscard]] bool is_empty() const;
  /// The most seconds by which a nearest row lay off.
  [[nodiscard]] double widest_miss() const { return widest_miss_; }

 private:
  static constexpr std::uint32_t kNoRow = UINT32_MAX;
  struct Source {
    std::uint32_t row = kNoRow;
    float next_share = 0;  ///< Of the row after it.
  };
  std::vector<Source> sources_;
  double widest_miss_ = 0;
};

/// When the reading at a clock starts to hold. PVGIS and many loggers stamp an hour's reading some
/// minutes into the hour.
double start_of_hold(double clock, double step);

}  // namespace firmwatt
