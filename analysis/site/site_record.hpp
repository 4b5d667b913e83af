// A site's generation and load on one time axis, which replays, fits and backtests work on.
#pragma once

#include <string>
#include <vector>

#include "analysis/measured/measured_file.hpp"
#include "firmwatt/site.hpp"

namespace firmwatt {

struct SiteRecord {
  double step_seconds = 0;
  Dates dates = Dates::kNone;
  /// The site's wall clock at each row, and its standard time, which has no summer hour. Both are
  /// in seconds since 1970.
  std::vector<double> clock{};
  std::vector<double> standard{};
  /// In kW, and the charge in kWh. NaN is a missing reading. The last two may be empty.
  std::vector<std::vector<double>> generation{};
  std::vector<double> load{};
  std::vector<double> charge{};
  std::vector<std::string> names{};  ///< Of the generation's series, then of the load.
  bool has_plant = true;             ///< If not, the one series of generation is 0 throughout.

  [[nodiscard]] std::size_t size() const { return clock.size(); }
  [[nodiscard]] double step_hours() const { return step_seconds / kSecondsPerHour; }
  /// The generation's series, and then the load if there is one.
  [[nodiscard]] std::vector<const std::vector<double>*> series() const;
  /// Whether the row has a reading of each of those.
  [[nodiscard]] bool is_whole(std::size_t row) const;
  /// The sum of the generation's series.
  [[nodiscard]] Readings total_generation() const;
  [[nodiscard]] SiteRecord rows(std::size_t first, std::size_t end) const;
  [[nodiscard]] std::string time_of(std::size_t row) const;
};

/// Throws InputError if the readings cannot be used.
SiteRecord site_record(const MeasuredSite& site);

Dates dates_of(const Series& series);

/// A record with the times of these rows of a series, and no readings yet.
SiteRecord empty_record(const Series& series, const Readings& rows);

/// The record of a file's first column.
SiteRecord site_record(const MeasuredFile& file);

/// Gives the file's first so many columns a reading of 0 for each one that is missing. The others
/// are missing in the rows that this adds. Throws InputError if more than a few days running are
/// missing, since that is no logger that sleeps at night.
void fill_gaps_with_zero(MeasuredFile& file, std::size_t columns);

/// Makes the parameters replay the record. Returns its rows that have no missing reading, which are
/// those that the parameters hold.
std::vector<std::size_t> put_record(const SiteRecord& record, Parameters& parameters);

}  // namespace firmwatt
