// The record that a replay runs on, and the rows at which its outages start.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "firmwatt/parameters.hpp"

namespace firmwatt {

/// How many steps the longest outage has. Throws InputError unless it can be run.
std::size_t outage_steps(const Parameters& p, double step_hours);

/// In a row of the record, with each column at its own scale, but before `scale`.
double generation_in_row(const Parameters& p, std::size_t row);

/// Throws InputError unless `column_scales` is empty or has so many values.
void check_column_scales(const Parameters& p, std::size_t columns);

class RecordStarts {
 public:
  /// Throws InputError if the record cannot be used, or holds no whole outage.
  explicit RecordStarts(const Parameters& p);

  /// Starts at consecutive rows.
  struct Run {
    std::size_t row;
    std::size_t count;
  };
  /// The run from this start on. A start past the last one is taken as the last.
  [[nodiscard]] Run run_from(std::uint64_t start) const;
  /// In seconds since 1970.
  [[nodiscard]] double clock_of(std::size_t row) const;
  /// The same in days, with a few milliseconds added so that rounding cannot put a row that starts
  /// an hour into the one before.
  [[nodiscard]] double days_of(std::size_t row) const { return (clock_of(row) + 3.6e-3) / 86400; }
  /// The same in hours, for the rows from this one on.
  void write_hours(std::size_t row, std::span<double> hours) const;

  [[nodiscard]] double step_hours() const { return step_hours_; }
  [[nodiscard]] std::size_t steps() const { return steps_; }
  [[nodiscard]] std::uint64_t count() const { return count_; }
  /// So many consecutive paths have each start, with random events of their own.
  [[nodiscard]] std::uint64_t repeats() const { return repeats_; }
  /// The starts whose outage would meet a gap.
  [[nodiscard]] std::uint64_t left_out() const { return left_out_; }
  /// The record's length in steps, with its gaps.
  [[nodiscard]] std::uint64_t span() const { return span_; }
  /// The steps at which an outage would start if it needed no room: those of the span, or with
  /// --months the rows in them.
  [[nodiscard]] std::uint64_t candidates() const { return candidates_; }

 private:
  struct Break {
    std::size_t row;
    double clock;
    std::uint64_t missing;
  };
  void read_breaks(const Parameters& p);
  void find_runs(const Parameters& p);
  void keep_months(const Parameters& p);

  double step_hours_;
  std::size_t steps_ = 0;
  std::uint64_t count_ = 0;
  std::uint64_t repeats_ = 1;
  std::uint64_t left_out_ = 0;
  std::uint64_t span_ = 0;
  std::uint64_t candidates_ = 0;
  std::vector<Break> breaks_;
  std::vector<Run> runs_;
  std::vector<std::uint64_t> first_starts_;  ///< Of each run.
};

}  // namespace firmwatt
