#include "analysis/site/pairing/pairing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "analysis/site/pairing/clocks.hpp"
#include "analysis/site/pairing/join.hpp"
#include "analysis/site/pairing/meter.hpp"
#include "analysis/site/pairing/noon.hpp"
#include "analysis/site/pairing/steps.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/site/calendar.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/time/axis.hpp"
#include "io/series/time/clock_changes.hpp"
#include "io/series/time/dates.hpp"

namespace firmwatt {
namespace {

/// The seconds from the start of the first row to the end of the last.
double span_of(const std::vector<double>& times, double step) {
  return times.back() - times[0] + step;
}

class Pairing {
 public:
  Pairing(std::vector<SiteFile> files, const PairingOptions& options)
      : files_(std::move(files)), options_(options), remarks_(site_.remarks) {}

  PairedSite run() && {
    for (SiteFile& file : files_) date_undated_year(file);
    set_clocks(files_, options_, remarks_);
    site_.lead = choose_lead();
    compare_clocks();
    const double step = settle_steps(files_, remarks_);
    select_rows_of_files();
    join(step);
    check_joined_clocks();
    SiteRecord& record = site_.record;
    if (!record.load.empty()) {
      const bool is_other_weather = std::ranges::any_of(
          files_, [&](const SiteFile& file) { return is_by_time_of_year(file); });
      settle_load(record, options_, is_other_weather, remarks_);
    }
    if (files_[0].has_charge) {
      site_.files[0].series.columns.pop_back();
      site_.files[0].columns.pop_back();
    }
    if (record.dates == Dates::kNone) {
      remarks_.notes.emplace_back(
          "the rows have no dates, so time 0 is taken as midnight on 1 January");
    }
    return std::move(site_);
  }

 private:
  [[nodiscard]] const SiteFile& lead() const { return files_[site_.lead]; }

  /// Models write a year as 8,760 values from 1 January. Beside a dated file, such a year is a
  /// typical one, unless the two are as long and nothing says that their rows differ in time.
  void date_undated_year(SiteFile& file) {
    Series& series = file.series;
    const auto dated = std::ranges::find_if(
        files_, [](const SiteFile& other) { return dates_of(other.series) != Dates::kNone; });
    if (dates_of(series) != Dates::kNone || dated == files_.end()) return;
    const auto days_of = [](const Series& one) {
      return span_of(one.times, find_spacing(one.times).step) / kSecondsPerDay;
    };
    const double days = days_of(series);
    const bool is_as_long = std::abs(days_of(dated->series) - days) < 1e-3;
    const bool starts_year =
        std::abs(std::remainder(time_of_year(dated->series.clock(0)).hour_of_year(), 8760)) < 24;
    if ((days != 365 && days != 366) ||
        (is_as_long && !options_.match_years && !(starts_year && !file.options.timezone.empty())))
      return;
    const double new_year =
        day_number(date::year(days == 365 ? 2001 : 2000) / 1 / 1) * kSecondsPerDay;
    const double first = series.times[0];
    for (double& time : series.times) time += new_year - first;
    series.time_kind = TimeKind::kYearless;
    std::vector<std::uint32_t> no_lines;
    place_on_time_line(series, no_lines, file.options);
    remarks_.warnings.push_back(fmt::format(
        "{} has no dates and a year of rows, so it is taken as a typical year from 1 January",
        series.path));
  }

  /// The record has the first plant's rows, unless another file has better dates, or the load shows
  /// the site's own clock and years.
  [[nodiscard]] std::size_t choose_lead() const {
    const auto rank = [](const SiteFile& file) {
      const Dates dates = dates_of(file.series);
      return dates == Dates::kFull ? 2 : (dates == Dates::kYearless ? 1 : 0);
    };
    const SiteFile& load = files_.back();
    const SeriesZone& zone = load.series.zone;
    const bool shows_site_clock =
        zone.is_known() && !load.series.clock_offsets.empty() &&
        (!load.options.timezone.empty() || zone.source == SeriesZone::kText ||
         files_[0].series.zone.source == SeriesZone::kText);
    if (load.is_second && rank(load) == 2 &&
        (options_.match_years || shows_site_clock || rank(files_[0]) < 2))
      return files_.size() - 1;
    return static_cast<std::size_t>(std::ranges::max_element(files_, {}, rank) - files_.begin());
  }

  [[nodiscard]] bool is_by_row(const SiteFile& file) const {
    return dates_of(file.series) == Dates::kNone && dates_of(lead().series) != Dates::kNone;
  }

  [[nodiscard]] bool is_by_time_of_year(const SiteFile& file) const {
    const Dates dates = dates_of(file.series);
    return &file != &lead() &&
           (dates == Dates::kYearless || (dates == Dates::kFull && options_.match_years));
  }

  /// Files that are not both tied to UTC are joined by what their clocks show.
  [[nodiscard]] bool is_by_clock(const SiteFile& file) const {
    return &file != &lead() && !is_by_row(file) &&
           !(file.series.zone.is_known() && lead().series.zone.is_known());
  }

  /// It looks at the rows as they were written, so it comes before they are averaged.
  void compare_clocks() {
    SiteFile& first = files_[site_.lead];
    for (SiteFile& file : files_) {
      site_.accounts.push_back({.zone = zone_text(file)});
      if (!is_by_clock(file)) continue;
      const bool any_year = is_by_time_of_year(file);
      for (const auto& [changing, even] : {std::pair{&first, &file}, {&file, &first}}) {
        if (auto doubt = lone_summer_time(*changing, *even, any_year, remarks_))
          summer_doubts_.emplace_back(changing, std::move(*doubt));
      }
      if (!any_year) share_clock_changes(first.series, file.series);
      const bool is_known = file.series.zone.is_known();
      if (is_known || first.series.zone.is_known()) {
        remarks_.warnings.push_back(fmt::format(
            "only {} gives its offset from UTC, so {} is taken to show the same clock; give {} if "
            "it does not",
            (is_known ? file : first).series.path, (is_known ? first : file).series.path,
            (is_known ? first : file).own_flag("--timezone")));
      } else if (file.series.path != first.series.path) {
        remarks_.notes.push_back(fmt::format(
            "{} and {} are taken to show one clock; {}", first.series.path, file.series.path,
            dates_of(file.series) == dates_of(first.series)
                ? phrase("if they do not, give --timezone and --load-timezone")
                : phrase("a typical year keeps standard time, so if the site has summer time, give "
                         "--timezone")));
      }
    }
  }

  /// --from and --to choose among the lead's rows. Without a year or a date, they can only mean
  /// those of a first plant that has none.
  void select_rows_of_files() {
    std::size_t chooser = site_.lead;
    Selection selection;
    try {
      selection = options_.rows.in(lead().series);
    } catch (const InputError&) {
      const auto has_year = [](const std::optional<std::string>& text) {
        return text && text->find('-') == 4;
      };
      if (dates_of(files_[0].series) == dates_of(lead().series) || has_year(options_.rows.from) ||
          has_year(options_.rows.to))
        throw;
      chooser = 0;
      selection = options_.rows.in(files_[0].series);
    }
    for (std::size_t i = 0; i < files_.size(); ++i) {
      SiteFile& file = files_[i];
      // The other stages still ask for the file's times and titles, but not for its values.
      Series series = std::move(file.series);
      std::vector<SeriesColumn> columns = std::exchange(series.columns, {});
      file.series = series;
      for (const SeriesColumn& column : columns)
        file.series.columns.emplace_back().title = column.title;
      series.columns = std::move(columns);
      MeasuredFile& measured = site_.files.emplace_back(
          measured_file(std::move(series), i == chooser ? selection : Selection()));
      if (!options_.fills_gaps || file.plants == 0) continue;
      // A plant of the same years is cut first, so that a stray row far outside them does no harm.
      if (i != chooser && !is_by_row(file) && !is_by_time_of_year(file) && chooser == site_.lead) {
        const double reach = is_by_clock(file) ? 0 : kSecondsPerDay;
        const Selection around{selection.from.value_or(-HUGE_VAL) - reach,
                               selection.to.value_or(HUGE_VAL) + reach};
        measured = measured_file(std::move(measured.series), around);
      }
      fill_gaps_with_zero(measured, file.plants);
    }
  }

  /// An undated file's first row goes with that of the lead, or of the rows chosen from it.
  double start_of_undated(const SiteFile& file) {
    const Series& series = file.series;
    const Series& dated = lead().series;
    const double span = span_of(series.times, series.step_seconds);
    const std::vector<double>& chosen = site_.files[site_.lead].columns[0].seconds;
    for (const std::vector<double>* times : {&dated.times, &chosen}) {
      if (std::abs(span_of(*times, dated.step_seconds) - span) >
          std::min(series.step_seconds, dated.step_seconds) / 2)
        continue;
      const auto row = std::ranges::lower_bound(dated.times, times->front()) - dated.times.begin();
      remarks_.warnings.push_back(
          fmt::format("{} has no dates, so it is matched row by row with {}, from {}", series.path,
                      dated.path, format_series_time(dated, static_cast<std::size_t>(row))));
      return times->front();
    }
    throw InputError(phrase(
        "{} has no dates and covers {:g} h, but {} covers {:g} h; give it dates, or choose as many "
        "hours with --from and --to",
        series.path, span / kSecondsPerHour, dated.path,
        span_of(chosen, dated.step_seconds) / kSecondsPerHour));
  }

  Matching matching_of(const SiteFile& file) {
    Matching matching{.by_clock = is_by_clock(file),
                      .by_time_of_year = is_by_time_of_year(file),
                      .prefers_later = lead().is_second};
    if (is_by_row(file)) matching.file_shift = start_of_undated(file) - file.series.times[0];
    if (!matching.by_time_of_year) return matching;
    // Years change their clocks on different dates, so they are compared in standard time.
    matching.line_shift = matching.file_shift = lead().series.least_offset();
    if (matching.by_clock && changes_clocks_in_turn(lead().series) &&
        changes_clocks_in_turn(file.series)) {
      matching.by_clock = false;
      matching.file_shift = file.series.least_offset();
    }
    return matching;
  }

  JoinedRows joined_rows(std::size_t index, const Readings& line) {
    const SiteFile& file = files_[index];
    const Readings& readings = site_.files[index].columns[0];
    if (&line == &readings) return JoinedRows(line.seconds.size());
    JoinedRows rows(line, readings, matching_of(file));
    if (rows.is_empty()) {
      const bool could_match = !is_by_time_of_year(file) && dates_of(file.series) == Dates::kFull;
      throw InputError(fmt::format(
          "the series do not overlap{}: {} runs {}, and {} runs {}; give files of one period{}",
          options_.rows.from || options_.rows.to ? phrase(" between --from and --to") : "",
          lead().series.path, period_text(lead().series), file.series.path,
          period_text(file.series),
          could_match ? phrase(", or --match-years to pair them by month, day and time") : ""));
    }
    if (rows.widest_miss() > 2 * kStampJitter * line.step_seconds) {
      remarks_.warnings.push_back(fmt::format(
          "the times of {} lie up to {} from those of {}, and go to the nearest row",
          file.series.path, format_step(std::round(rows.widest_miss())), lead().series.path));
    }
    if (is_by_time_of_year(file)) site_.accounts[index].matching = "by month, day and time";
    if (is_by_row(file)) site_.accounts[index].matching = "row by row";
    return rows;
  }

  void join(double step) {
    const MeasuredFile& first = site_.files[site_.lead];
    std::optional<Readings> finer;
    if (first.series.step_seconds > step * (1 + 1e-6)) finer = subdivided(first.columns[0], step);
    const Readings& line = finer ? *finer : first.columns[0];
    SiteRecord& record = site_.record = empty_record(first.series, line);

    std::vector<JoinedRows> joined;
    for (std::size_t i = 0; i < files_.size(); ++i)
      add_columns(files_[i], site_.files[i], joined.emplace_back(joined_rows(i, line)));
    if (!record.load.empty()) record.names.push_back(load_name_);

    // Rows before and after the files' common period are no gaps of the record.
    std::size_t begin = 0;
    std::size_t end = record.size();
    while (files_.size() > 1 && begin < end && !record.is_whole(begin)) ++begin;
    while (files_.size() > 1 && begin < end && !record.is_whole(end - 1)) --end;
    if (begin == end) throw InputError("the series do not overlap: no time has a reading of each");
    for (std::size_t i = 0; i < files_.size(); ++i) count_used_rows(i, joined[i]);
    if (end - begin < record.size()) record = record.rows(begin, end);
  }

  void add_columns(const SiteFile& file, const MeasuredFile& measured, const JoinedRows& rows) {
    SiteRecord& record = site_.record;
    for (std::size_t column = 0; column < file.plants; ++column) {
      const Readings& readings = measured.columns[column];
      for (double& power : record.generation.emplace_back(rows.values(readings.values)))
        power *= readings.kilowatts_per_unit;
      record.names.push_back(file.series.columns[column].title);
    }
    if (file.loads > 0) {
      record.load = rows.values(metered_power(file, measured.columns));
      // Adding 0 keeps a zero from becoming -0.
      for (double& power : record.load) power = power * options_.load_factor + 0.0;
      load_name_ = meter_name(file);
    }
    if (file.has_charge) record.charge = rows.values(stored_energy(measured, options_, remarks_));
  }

  /// Rows that --gaps zero has added are not the file's.
  void count_used_rows(std::size_t index, const JoinedRows& rows) {
    const MeasuredFile& file = site_.files[index];
    const std::vector<double>& seconds = file.columns[0].seconds;
    std::vector<bool> is_used(seconds.size());
    for (std::size_t at = 0; at < site_.record.size(); ++at) {
      if (const auto row = rows.row_at(at); row && site_.record.is_whole(at)) is_used[*row] = true;
    }
    for (std::size_t row = 0; row < seconds.size(); ++row) {
      if (is_used[row] &&
          (!options_.fills_gaps || std::ranges::binary_search(file.series.times, seconds[row])))
        ++site_.accounts[index].used_rows;
    }
  }

  void check_joined_clocks() {
    const SiteRecord& record = site_.record;
    for (const auto& [file, doubt] : summer_doubts_) {
      // In winter, the two clocks agree.
      const Series& series = file->series;
      const double winter = series.least_offset();
      for (std::size_t row = 0; row < series.clock_offsets.size(); ++row) {
        const double clock = series.clock(row);
        if (is_by_time_of_year(*file) || (series.clock_offsets[row] > winter &&
                                          clock >= record.clock[0] && clock <= record.clock.back()))
          throw InputError(doubt);
      }
    }
    const SiteFile& load = files_.back();
    std::size_t plant = 0;
    for (const SiteFile& file : files_) {
      for (std::size_t i = 0; i < file.plants; ++i, ++plant) {
        if (load.is_second && file.series.path != load.series.path)
          check_one_clock(record, record.generation[plant], file, load, remarks_);
      }
    }
  }

  std::vector<SiteFile> files_;
  const PairingOptions& options_;
  PairedSite site_;
  Remarks& remarks_;
  /// The refusals that are due if the record has a row in which the file is on summer time.
  std::vector<std::pair<const SiteFile*, std::string>> summer_doubts_;
  std::string load_name_;
};

}  // namespace

bool SiteFile::has_own_zone() const {
  return series.zone.is_known() && (series.zone.source != SeriesZone::kFlag || !borrows_zone);
}

PrefixedNames SiteFile::own_names() const {
  static constexpr std::array<std::string_view, 14> kReading{
      "timezone",   "unit",    "time_column", "step",    "date_order", "stamps", "scale",
      "cumulative", "missing", "where",       "decimal", "encoding",   "sheet",  "member"};
  return {is_second ? "load_" : "", kReading};
}

std::string SiteFile::own_flag(std::string_view text) const {
  const PrefixedNames own = own_names();
  return phrase(text);
}

PairedSite pair_site(std::vector<SiteFile> files, const PairingOptions& options) {
  return Pairing(std::move(files), options).run();
}

}  // namespace firmwatt
