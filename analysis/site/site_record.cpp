#include "analysis/site/site_record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/site/calendar.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

bool lacks(const std::vector<double>& values, std::size_t row) {
  return !values.empty() && std::isnan(values[row]);
}

/// Rows that are not one step apart have at least one step missing between them.
double steps_missing(double seconds, double step) {
  return is_one_step(seconds, step) ? 0 : std::max(std::round(seconds / step) - 1, 1.0);
}

/// Throws InputError if the readings are missing for longer than a logger sleeps.
void check_longest_gap(const Readings& read, const Series& series) {
  constexpr double kMostFilledDays = 4;
  const double step = read.step_seconds;
  const std::size_t rows = read.values.size();
  const auto time_of = [&](std::size_t row) {
    return clock_text(read.clock[row], dates_of(series));
  };
  double missing_from = read.seconds[0];
  for (std::size_t row = 0, last = 0; row < rows; ++row) {
    const bool is_missing = std::isnan(read.values[row]);
    const double missing = read.seconds[row] + (is_missing ? step : 0) - missing_from;
    if (is_missing && row + 1 < rows) continue;
    if (missing > std::max(kMostFilledDays * kSecondsPerDay, 1.5 * step)) {
      throw InputError(
          phrase("--gaps zero would invent {:.0f} rows running in {}, between {} and {}, and fills "
                 "at most {:g} days; if a time is wrong, correct it or pass it by with --from and "
                 "--to, or else leave out --gaps",
                 missing / step, series.path, time_of(last), time_of(row), kMostFilledDays));
    }
    last = row;
    missing_from = read.seconds[row] + step;
  }
}

}  // namespace

std::vector<const std::vector<double>*> SiteRecord::series() const {
  std::vector<const std::vector<double>*> all;
  all.reserve(generation.size() + 1);
  for (const std::vector<double>& plant : generation) all.push_back(&plant);
  if (!load.empty()) all.push_back(&load);
  return all;
}

bool SiteRecord::is_whole(std::size_t row) const {
  return !lacks(load, row) &&
         std::ranges::none_of(generation, [row](const auto& plant) { return lacks(plant, row); });
}

Readings SiteRecord::total_generation() const {
  Readings total{std::vector<double>(size()), standard, clock, step_seconds};
  for (const std::vector<double>& plant : generation) {
    for (std::size_t row = 0; row < size(); ++row) total.values[row] += plant[row];
  }
  return total;
}

SiteRecord SiteRecord::rows(std::size_t first, std::size_t end) const {
  SiteRecord part = *this;
  const auto cut = [&](std::vector<double>& values) {
    if (values.empty()) return;
    values.resize(end);
    values.erase(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(first));
  };
  for (std::vector<double>* values : {&part.clock, &part.standard, &part.load, &part.charge})
    cut(*values);
  std::ranges::for_each(part.generation, cut);
  return part;
}

std::string SiteRecord::time_of(std::size_t row) const { return clock_text(clock[row], dates); }

SiteRecord site_record(const MeasuredSite& site) {
  SiteRecord record{.step_seconds = site.step_hours * kSecondsPerHour,
                    .dates = Dates::kFull,
                    .generation = site.generation,
                    .load = site.load};
  if (site.generation.empty() || site.generation[0].empty())
    throw InputError("a site needs a series of generation");
  const auto first = static_cast<double>(site.first_time.time_since_epoch().count());
  for (std::size_t row = 0; row < site.generation[0].size(); ++row)
    record.clock.push_back(first + static_cast<double>(row) * record.step_seconds);
  record.standard = record.clock;
  for (const std::vector<double>* values : record.series()) {
    check_readings({*values, record.clock, {}, record.step_seconds});
    record.names.push_back(
        values == &record.load ? "load" : fmt::format("series {}", record.names.size() + 1));
  }
  return record;
}

Dates dates_of(const Series& series) {
  if (series.time_kind == TimeKind::kElapsed) return Dates::kNone;
  return series.time_kind == TimeKind::kYearless ? Dates::kYearless : Dates::kFull;
}

SiteRecord empty_record(const Series& series, const Readings& rows) {
  SiteRecord record{rows.step_seconds, dates_of(series), rows.clock, rows.seconds};
  const double standard_offset = series.least_offset();
  for (double& time : record.standard) time += standard_offset;
  return record;
}

SiteRecord site_record(const MeasuredFile& file) {
  const Readings& readings = file.columns[0];
  SiteRecord record = empty_record(file.series, readings);
  for (double& power : record.generation.emplace_back(readings.values))
    power *= readings.kilowatts_per_unit;
  record.names = {file.series.columns[0].title};
  return record;
}

void fill_gaps_with_zero(MeasuredFile& file, std::size_t columns) {
  constexpr double kMostFilledRows = 2e7;
  for (std::size_t column = 0; column < file.columns.size(); ++column) {
    const Readings& read = file.columns[column];
    if (column < columns) check_longest_gap(read, file.series);
    if ((read.seconds.back() - read.seconds[0]) / read.step_seconds > kMostFilledRows) {
      throw InputError(
          phrase("--gaps zero would give {} over {:g} rows; choose a period with --from and --to",
                 file.series.path, kMostFilledRows));
    }
    const double filler = column < columns ? 0 : std::nan("");
    Readings filled{{}, {}, {}, read.step_seconds, read.kilowatts_per_unit};
    for (std::size_t row = 0; row < read.values.size(); ++row) {
      while (row > 0 && read.seconds[row] - filled.seconds.back() > 1.5 * read.step_seconds) {
        filled.values.push_back(filler);
        filled.seconds.push_back(filled.seconds.back() + read.step_seconds);
        filled.clock.push_back(filled.clock.back() + read.step_seconds);
      }
      filled.values.push_back(std::isnan(read.values[row]) ? filler : read.values[row]);
      filled.seconds.push_back(read.seconds[row]);
      filled.clock.push_back(read.clock[row]);
    }
    const auto readings =
        std::ranges::count_if(read.values, [](double v) { return !std::isnan(v); });
    if (const std::size_t zeros = filled.values.size() - static_cast<std::size_t>(readings);
        column < columns && zeros > 0) {
      file.series.notes.push_back(phrase("--gaps zero fills {} of the {} rows of {}.", zeros,
                                         filled.values.size(),
                                         quote_cell(file.series.columns[column].title)));
      file.understood.push_back(file.series.notes.back());
    }
    file.columns[column] = std::move(filled);
  }
}

std::vector<std::size_t> put_record(const SiteRecord& record, Parameters& parameters) {
  Parameters& p = parameters;
  const double step = record.step_seconds;
  const std::vector<double> generation = record.total_generation().values;
  p.record_generation = p.record_load = p.record_charge = p.record_breaks = {};
  p.record_step = record.step_hours();
  p.record_dates = record.dates;
  std::vector<std::size_t> kept;
  double missing = 0;
  double expected_clock = HUGE_VAL;
  for (std::size_t row = 0; row < record.size(); ++row) {
    if (row > 0) missing += steps_missing(record.standard[row] - record.standard[row - 1], step);
    if (lacks(generation, row) || lacks(record.load, row) || lacks(record.charge, row)) {
      ++missing;
      continue;
    }
    if (missing > 0 || std::abs(record.clock[row] - expected_clock) > 2 * kStampJitter * step) {
      expected_clock = record.clock[row];
      p.record_breaks.insert(p.record_breaks.end(),
                             {static_cast<double>(kept.size()), expected_clock, missing});
    }
    missing = 0;
    expected_clock += step;
    kept.push_back(row);
    p.record_generation.push_back(generation[row]);
    if (!record.load.empty()) p.record_load.push_back(record.load[row]);
    if (!record.charge.empty()) p.record_charge.push_back(std::max(record.charge[row], 0.0));
  }
  if (kept.empty()) {
    throw InputError(fmt::format(
        "none of the {} rows has a reading of every series; choose other rows or other columns",
        record.size()));
  }
  p.record_columns.clear();
  for (const std::vector<double>& column : record.generation) {
    if (p.column_scales.empty()) break;
    for (const std::size_t row : kept) p.record_columns.push_back(column[row]);
  }
  if (missing > 0) {
    p.record_breaks.insert(p.record_breaks.end(),
                           {static_cast<double>(kept.size()), expected_clock, missing});
  }
  return kept;
}

}  // namespace firmwatt
