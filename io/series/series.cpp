#include "io/series/series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <memory>
#include <utility>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/containers/open_rows.hpp"
#include "io/series/body_reader.hpp"
#include "io/series/join_blocks.hpp"
#include "io/series/layout/blocks.hpp"
#include "io/series/layout/day_rows.hpp"
#include "io/series/time/axis.hpp"
#include "io/series/time/clock_changes.hpp"
#include "io/series/time/months.hpp"
#include "io/series/time/stated_zone.hpp"
#include "io/series/values/counters.hpp"
#include "io/series/values/scaling.hpp"
#include "io/table/frame_rows.hpp"
#include "io/table/row_stream.hpp"

namespace firmwatt {
namespace {

// One byte short of 4 GiB, so that a line's number fits in 32 bits.
constexpr std::size_t kMostSeriesBytes = 0xFFFF'FFFF;

constexpr const char* kUnitChoices = "W, Wh or J, which may have k, M or G in front";

void check_series_options(const SeriesOptions& options) {
  const auto require = [](bool good, const char* flag, const std::string& value,
                          const char* right) {
    if (good || value.empty()) return;
    throw InputError(
        fmt::format("{} is {}; it must be {}", phrase(flag), quote_cell(value), right));
  };
  require(is_listed(options.date_order, "dmy|mdy|ymd|swapped"), "--date-order", options.date_order,
          "dmy, mdy, ymd or swapped");
  require(is_listed(options.cumulative, "yes|no"), "--cumulative", options.cumulative, "yes or no");
  require(parse_power_unit(options.unit).has_value(), "--unit", options.unit, kUnitChoices);
  for (const SeriesOptions::Companion& companion : options.companions) {
    require(parse_power_unit(companion.unit).has_value(), "--load-unit", companion.unit,
            kUnitChoices);
  }
  require(is_listed(options.stamps, "start|middle|end"), "--stamps", options.stamps,
          "start, middle or end");
  for (const std::string& filter : options.where)
    require(filter.find('=') != std::string::npos, "--where", filter, "COLUMN=VALUE");
  require(options.scale != 0, "--scale", "0", "another number, such as 1000 or -1");
  if (!options.step.empty()) parse_step(options.step);
  if (!options.timezone.empty()) TimeZone::of_flag(options.timezone, "--timezone");
}

std::vector<std::size_t> value_columns(const Layout& layout, const TimeSource& source,
                                       const std::vector<std::string>& names,
                                       const SeriesOptions& options) {
  std::vector<std::size_t> columns;
  for (const std::string& name : names) {
    columns.push_back(layout.column(name));
    if (source.uses(columns.back())) {
      throw UnknownColumn(
          phrase("{}: the column {} holds the time; choose a column of values, or name "
                 "another --time-column",
                 layout.head->path, quote_cell(name)),
          name);
    }
  }
  if (!names.empty()) return columns;
  for (std::size_t i = 0; i < layout.columns.size(); ++i) {
    if (layout.columns[i].kind == CellKind::kNumber && !source.uses(i) &&
        !(i == 0 && layout.numbers_rows()))
      columns.push_back(i);
  }
  if (columns.size() == 1 || (options.takes_every_column && !columns.empty())) return columns;
  throw InputError(fmt::format(
      "{}: name the column to read with {}{}{}", layout.head->path, phrase(options.column_flag),
      columns.empty() ? "" : "; those with numbers are ", layout.list(columns)));
}

// Whether a sheet or a member of an archive has the columns, and times unless --step gives them.
bool may_hold_series(const Grid& head, const std::vector<std::string>& names,
                     const SeriesOptions& options) {
  refuse_other_text_formats(head);
  if (names.empty() && find_day_table(head, names)) return true;
  try {
    const Layout layout = find_layout(head, names);
    return layout.sample.size() > 1 &&
           std::ranges::none_of(names, [&](auto& name) { return layout.matches(name).empty(); }) &&
           (!options.step.empty() || !find_time_source(layout, options.time_column).parts.empty());
  } catch (const InputError&) {
    return false;
  }
}

std::unique_ptr<RowSource> series_rows(const std::string& path,
                                       const std::vector<std::string>& names,
                                       const SeriesOptions& options) {
  if (options.frame != nullptr)
    return std::make_unique<FrameRows>(path, *options.frame, /*keeps_gaps=*/true);
  TableOptions choices{.encoding = options.encoding};
  if (!options.sheet.empty()) choices.sheets = {options.sheet};
  if (!options.member.empty()) choices.members = {options.member};
  return open_rows(path, choices,
                   {kMostSeriesBytes, kMaxRowCells, /*may_be_one_column=*/true,
                    [&](const Grid& head) { return may_hold_series(head, names, options); },
                    /*takes_units=*/true});
}

Series series_of_rows(const std::string& path, std::unique_ptr<RowSource> rows,
                      std::vector<std::string> column_names, const SeriesOptions& options) {
  Grid head = rows->take_rows(kMostHeadRows, kMostHeadCells);
  refuse_other_text_formats(head);
  if (auto days = find_day_table(head, column_names)) {
    if (column_names.empty()) column_names = {days->value_title};
    rows = unfold_days(std::move(*days), std::exchange(head, {}), std::move(rows));
    head = rows->take_rows(kMostHeadRows, kMostHeadCells);
  }
  const Layout layout = find_layout(head, column_names);
  const TimeSource source = find_time_source(layout, options.time_column);
  layout.check_width(*layout.sample[0]);
  std::vector<std::size_t> columns = value_columns(layout, source, column_names, options);
  if (source.parts.empty() && options.step.empty()) {
    throw InputError(
        phrase("{}: found no column of times in a row that starts with {}; give the time "
               "between rows, as in --step 15min, or name the column with --time-column",
               head.where(*layout.sample[0]), quote_cell(layout.sample[0]->cell(0))));
  }

  BodyReader body(layout, source, std::move(columns), options);
  for (std::size_t i = layout.first_data_row; i < head.rows.size(); ++i) body.read(head.rows[i]);
  for (std::size_t i = 0;
       options.frame != nullptr && i < std::min(options.frame->size(), layout.columns.size());
       ++i) {
    if (!body.needs_text(i)) rows->omit_text(i);
  }
  for (GridRow row; rows->next(row);) body.read(row);

  Series series;
  series.path = path;
  series.notes = head.notes;
  series.header_line = layout.has_header ? head.rows[layout.title_row].line : 0;
  for (const TimeSource::Part& part : source.parts) {
    series.time_column +=
        (series.time_column.empty() ? "" : " + ") + layout.columns[part.column].title;
  }
  if (head.guessed_encoding) series.notes.emplace_back(kGuessedEncodingNote);
  WrittenTimes times = body.finish(series);
  resolve_times(source, options, times, series);
  series.zone.stated = stated_zone(layout, source);
  order_rows(series, std::move(times.lines), options);
  return series;
}

// Reads each column from its own blocks, in a pass of its own.
Series series_of_blocks(const std::string& path, const std::vector<std::string>& names,
                        const SeriesOptions& options) {
  std::vector<Series> parts;
  for (const BlockChoice& choice : choose_blocks(series_rows(path, names, options), names)) {
    // Companions are the last of the columns.
    SeriesOptions own = options;
    const std::size_t to_come = names.size() - parts.size();
    own.companions.clear();
    if (to_come <= options.companions.size())
      own.companions = {options.companions[options.companions.size() - to_come]};
    parts.push_back(series_of_rows(path, rows_of_blocks(series_rows(path, names, options), choice),
                                   choice.column, own));
    if (!choice.caption.empty()) parts.back().columns[0].title.insert(0, choice.caption + " ");
  }
  return join_blocks(std::move(parts));
}

}  // namespace

SeriesOptions SeriesOptions::for_column(std::size_t index, std::size_t count) const {
  SeriesOptions own = *this;
  if (index + companions.size() < count) return own;
  const Companion& companion = companions[index + companions.size() - count];
  own.is_companion = true;
  own.scale = companion.scale;
  own.unit_yields = companion.unit.empty();
  if (!companion.unit.empty()) own.unit = companion.unit;
  own.is_state = companion.is_state;
  if (own.is_state) own.cumulative = "no";
  return own;
}

Series read_series_rows(const std::string& path, const std::vector<std::string>& column_names,
                        const SeriesOptions& options) {
  check_series_options(options);
  // Each name is compared with every title.
  if (column_names.size() > kMaxTableColumns) {
    throw InputError(fmt::format("{}: {} columns are over the limit of {}; choose fewer",
                                 phrase(options.column_flag), column_names.size(),
                                 kMaxTableColumns));
  }
  try {
    return series_of_rows(path, series_rows(path, column_names, options), column_names, options);
  } catch (const UnknownColumn& error) {
    // It may be in a block further down. Only a file can be read again to find out.
    if (std::ranges::count(column_names, error.name) == 0 || options.frame != nullptr ||
        !std::filesystem::is_regular_file(path) ||
        !has_blocks(series_rows(path, column_names, options)))
      throw;
    return series_of_blocks(path, column_names, options);
  }
}

void settle_step(Series& series, const SeriesOptions& options) {
  Spacing spacing = find_spacing(series.times);
  const bool monthly =
      std::abs(spacing.step / kSecondsPerMonth - 1) < 0.1 && !month_lengths(series).empty();
  if (monthly) spacing.step = kSecondsPerMonth;
  if (spacing.step == 0) {
    throw InputError(
        phrase("{}: all rows have the same time in {}; name another --time-column, or give --step",
               series.path, quote_cell(series.time_column)));
  }
  if (options.step.empty() && !spacing.regular) {
    throw InputError(
        phrase("{}: the times in {} are not evenly spaced; give --step, such as --step 15min, "
               "to average the rows within each step",
               series.path, quote_cell(series.time_column)));
  }
  const double step = series.step_seconds =
      options.step.empty() ? spacing.step : parse_step(options.step);
  const bool as_given =
      spacing.regular && std::abs(spacing.step - step) <= step / (monthly ? 50 : 100);
  if (spacing.regular && !as_given && step < 1.9 * spacing.step) {
    throw InputError(
        phrase("--step is {}, but the rows of {} are {} apart; leave it out, give a multiple "
               "to average them, or give --time-column none to overrule the times",
               format_step(step), series.path, format_step(spacing.step)));
  }
  for (std::size_t index = 0; index < series.columns.size(); ++index) {
    SeriesColumn& column = series.columns[index];
    SeriesOptions own = options.for_column(index, series.columns.size());
    column.is_state = own.is_state;
    column.is_companion = own.is_companion;
    // A scale of 1 says that negative values are meant, and another size does not.
    if (own.scale && own.scales_later && own.scale != 1)
      own.scale = *own.scale < 0 ? std::optional(-1.0) : std::nullopt;
    if (!own.is_companion) apply_scale(series, column, own.scale);
    difference_if_counter(series, column, own.cumulative, (as_given ? 1.1 : 2) * step);
    for (std::size_t i = 1; as_given && column.cumulative && i < series.times.size(); ++i) {
      // A reading that comes late has counted for longer.
      column.values[i] *= step / (series.times[i] - series.times[i - 1]);
    }
    if (column.cumulative && own.backdates_counters && !series.marked_ends && !monthly &&
        own.stamps.empty())
      backdate_counter(series, column);
    if (const auto unit = parse_power_unit(column.unit)) {
      column.to_kilowatts = unit->kilo * (unit->energy ? kSecondsPerHour / step : 1);
    }
  }
  if (monthly && as_given) even_out_months(series);
  const bool mixed = spacing.regular && even_out_other_steps(series, spacing.step);
  if (!as_given || (mixed && !options.step.empty() &&
                    std::ranges::count(series.columns, true, &SeriesColumn::cumulative) == 0)) {
    const std::size_t rows = series.times.size();
    average_rows(series, spacing.regular ? std::optional(spacing.step) : std::nullopt, step);
    if (series.times.size() < 2) {
      throw InputError(phrase("--step is {}, which holds all rows of {}; give a shorter one",
                              format_step(step), series.path));
    }
    series.notes.push_back(
        fmt::format("{} rows are combined into {} steps.", rows, series.times.size()));
  }
  for (std::size_t i = 1; i < series.times.size(); ++i) series.gaps += series.follows(i) ? 0 : 1;
}

Series read_series(const std::string& path, const std::vector<std::string>& column_names,
                   const SeriesOptions& options) {
  Series series = read_series_rows(path, column_names, options);
  if (!options.timezone.empty() && series.zone.is_known())
    show_on_clock(series, TimeZone::of_flag(options.timezone, "--timezone"));
  settle_step(series, options);
  return series;
}

}  // namespace firmwatt
