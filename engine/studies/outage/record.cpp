#include "engine/studies/outage/record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/parameters/equipment.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/site/calendar.hpp"
#include "engine/studies/outage/durations.hpp"
#include "firmwatt/errors.hpp"
#include "kernels/plans.hpp"

namespace firmwatt {
namespace {

double checked_record_step(const Parameters& p) {
  const std::size_t rows = p.record_generation.size();
  if (rows == 0) {
    throw InputError(
        phrase("outage needs measured generation; give --series and --column, or a --config from "
               "fit --process site"));
  }
  if (!p.record_step)
    throw InputError(phrase("--record-step: a record needs the time that a row holds for"));
  for (const std::vector<double>* other : {&p.record_load, &p.record_charge}) {
    if (other->empty() || other->size() == rows) continue;
    throw InputError(fmt::format(
        "the record has {} rows of generation and {} of its load or charge; give as many of each",
        rows, other->size()));
  }
  if (p.record_columns.size() % rows != 0)
    throw InputError(phrase("--record-columns: give {} rows for each column", rows));
  if (p.record_columns.empty() && p.column_scales.size() > 1) {
    throw InputError(
        phrase("--column-scales: this record holds only the sum of its columns; give its file with "
               "--series"));
  }
  check_column_scales(p, std::max<std::size_t>(p.record_columns.size() / rows, 1));
  return *p.record_step;
}

/// As many as come nearest to the paths that were asked for, and as the kernel takes.
std::uint64_t repeats_for(std::uint64_t paths, std::uint64_t starts) {
  using kernels::kMaxLanes;
  const std::uint64_t repeats = (std::min(paths, kMostRepeatedPaths) + starts / 2) / starts;
  return repeats <= kMaxLanes ? std::max<std::uint64_t>(repeats, 1)
                              : (repeats + kMaxLanes / 2) / kMaxLanes * kMaxLanes;
}

}  // namespace

std::size_t outage_steps(const Parameters& p, double step_hours) {
  return Durations(p, step_hours).longest();
}

double generation_in_row(const Parameters& p, std::size_t row) {
  if (p.column_scales.empty()) return p.record_generation[row];
  const std::vector<double>& values =
      p.record_columns.empty() ? p.record_generation : p.record_columns;
  double sum = 0;
  for (std::size_t column = 0; column < p.column_scales.size(); ++column)
    sum += p.column_scales[column] * values[column * p.record_generation.size() + row];
  return sum;
}

void check_column_scales(const Parameters& p, std::size_t columns) {
  if (p.column_scales.empty() || p.column_scales.size() == columns) return;
  throw InputError(
      phrase("--column-scales has {} values; give {}, one for each column of generation",
             p.column_scales.size(), columns));
}

RecordStarts::RecordStarts(const Parameters& p) : step_hours_(checked_record_step(p)) {
  read_breaks(p);
  const double hours = static_cast<double>(span_) * step_hours_;
  if (!p.off_grid && !has_random_durations(p) && p.duration > hours + step_hours_ / 2) {
    throw InputError(phrase(
        "--duration: {:g} h is past the record, which is {:g} h long; give a shorter duration or a "
        "longer record",
        p.duration, hours));
  }
  steps_ = outage_steps(p, step_hours_);
  if (steps_ > span_) {
    throw InputError(phrase(
        "the longest outage lasts {:g} h, and the record only {:g} h; give shorter --durations, a "
        "smaller --duration-spread, a longer record or --process site",
        static_cast<double>(steps_) * step_hours_, hours));
  }
  find_runs(p);
  left_out_ = span_ - (p.wrap ? 0 : steps_ - 1) - count_;
  candidates_ = span_;
  if (!p.months.empty()) keep_months(p);
  if (has_random_events(p)) repeats_ = repeats_for(p.paths, count_);
}

void RecordStarts::read_breaks(const Parameters& p) {
  const std::vector<double>& given = p.record_breaks;
  span_ = p.record_generation.size();
  const auto rows = static_cast<double>(span_);
  for (std::size_t i = 0; i < given.size(); i += 3) {
    const auto is_count = [&](std::size_t at) {
      return given[at] >= 0 && given[at] == std::floor(given[at]);
    };
    if (i + 3 > given.size() || !is_count(i) || !is_count(i + 2) || given[i] > rows ||
        (i == 0 ? given[i] != 0 : given[i] <= given[i - 3])) {
      throw InputError(phrase(
          "--record-breaks: give a row, its clock and the steps missing before it, for rows that "
          "rise from 0"));
    }
    breaks_.push_back({static_cast<std::size_t>(given[i]), given[i + 1],
                       static_cast<std::uint64_t>(given[i + 2])});
    span_ += breaks_.back().missing;
  }
  if (breaks_.empty()) breaks_.push_back({0, 0, 0});
}

void RecordStarts::find_runs(const Parameters& p) {
  const std::size_t rows = p.record_generation.size();
  std::vector<std::size_t> borders{0};
  for (const Break& at : breaks_) {
    if (at.missing > 0 && at.row > 0) borders.push_back(at.row);
  }
  const bool joins = p.wrap && breaks_[0].missing == 0 && borders.back() < rows;
  if (borders.back() < rows) borders.push_back(rows);
  std::size_t longest = 0;
  for (std::size_t i = 1; i < borders.size(); ++i) {
    const std::size_t own = borders[i] - borders[i - 1];
    const std::size_t unbroken = own + (joins && borders[i] == rows ? borders[1] : 0);
    longest = std::max(longest, unbroken);
    if (unbroken < steps_) continue;
    first_starts_.push_back(count_);
    runs_.push_back({borders[i - 1], std::min(own, unbroken - steps_ + 1)});
    count_ += runs_.back().count;
  }
  if (count_ > 0) return;
  throw InputError(phrase(
      "--duration: the record runs for at most {:g} h without a gap, so it holds no outage of {:g} "
      "h; shorten it, give --gaps zero if the logger stops at night, or give --process site, which "
      "allows gaps",
      static_cast<double>(longest) * step_hours_, static_cast<double>(steps_) * step_hours_));
}

void RecordStarts::keep_months(const Parameters& p) {
  const std::bitset<12> months = start_months(p);
  if (p.record_dates == Dates::kNone)
    throw InputError(phrase("--months needs a record with dates, and this one has none"));
  count_ = 0;
  first_starts_.clear();
  std::vector<bool> is_wanted(p.record_generation.size());
  double day = HUGE_VAL;
  std::size_t month = 0;
  for (std::size_t row = 0; row < is_wanted.size(); ++row) {
    // The calendar is slow, so it is asked once a day.
    if (const double today = std::floor(days_of(row)); today != day)
      month = time_of_year(86400 * (day = today)).month;
    is_wanted[row] = months[month];
  }
  candidates_ = std::ranges::count(is_wanted, true);
  for (const Run& run : std::exchange(runs_, {})) {
    for (std::size_t row = run.row; row < run.row + run.count; ++row) {
      if (!is_wanted[row]) continue;
      if (runs_.empty() || runs_.back().row + runs_.back().count != row) {
        first_starts_.push_back(count_);
        runs_.push_back({row, 0});
      }
      ++runs_.back().count;
      ++count_;
    }
  }
  if (count_ == 0)
    throw InputError(phrase("--months: the record holds no whole outage that starts in them"));
}

RecordStarts::Run RecordStarts::run_from(std::uint64_t start) const {
  start = std::min(start, count_ - 1);
  const std::size_t index =
      std::ranges::upper_bound(first_starts_, start) - first_starts_.begin() - 1;
  const std::uint64_t within = start - first_starts_[index];
  return {runs_[index].row + within, runs_[index].count - within};
}

double RecordStarts::clock_of(std::size_t row) const {
  const Break& last = *std::prev(std::ranges::upper_bound(breaks_, row, {}, &Break::row));
  return last.clock + static_cast<double>(row - last.row) * step_hours_ * 3600;
}

void RecordStarts::write_hours(std::size_t row, std::span<double> hours) const {
  auto next = std::ranges::upper_bound(breaks_, row, {}, &Break::row);
  for (double& hour : hours) {
    if (next != breaks_.end() && next->row == row) ++next;
    hour = (next[-1].clock + static_cast<double>(row++ - next[-1].row) * step_hours_ * 3600) / 3600;
  }
}

}  // namespace firmwatt
