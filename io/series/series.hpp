#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/parameters/wording.hpp"
#include "io/series/time/clock.hpp"
#include "io/table/frame.hpp"

namespace firmwatt {

/// The flags that settle what a file leaves open. An empty one is detected.
struct SeriesOptions {
  std::string decimal{};             ///< "point" or "comma".
  std::string date_order{};          ///< "dmy", "mdy", "ymd" or "swapped".
  std::string step{};                ///< A duration with its unit, such as "15min".
  std::string time_column{};         ///< A name, names joined by commas, or "none".
  std::string unit{};                ///< "W", "kW", "MWh" and so on.
  std::string cumulative{};          ///< "yes" or "no".
  std::string missing{};             ///< Further marks of a missing value, joined by commas.
  std::vector<std::string> where{};  ///< Each "COLUMN=VALUE" keeps only such rows.
  std::string encoding{};            ///< The code page of text that is not Unicode.
  std::optional<double> scale{};     ///< Multiplies the values.
  std::string stamps{};              ///< "start", "middle" or "end" of its interval.
  std::string sheet{};               ///< Of a workbook, or a list in JSON.
  std::string member{};              ///< Of a zip file.
  std::string timezone{};            ///< Of times whose zone the file does not state.
  std::string column_flag =
      phrase("--column");        ///< What messages call the flag that names the columns.
  const Frame* frame = nullptr;  ///< Is read in place of the file, whose path is then only a name.
  /// Only the sign of `scale` is applied, since the caller resizes the plant itself.
  bool scales_later = false;
  /// A counter's increase goes to the step in which it happened, and not to the row that shows it.
  /// That matters where columns are set against each other.
  bool backdates_counters = false;
  /// A zone that the file states in words is used even without `timezone`, as a second file needs.
  bool uses_stated_zone = false;
  /// With no names, every column of numbers that holds no times is read, and not just the only one.
  bool takes_every_column = false;

  /// A column that is not generation, such as a load. `scale` does not apply to it.
  struct Companion {
    std::string unit{};     ///< Without it, `unit` holds only if the file gives none.
    bool is_state = false;  ///< As SeriesColumn::is_state.
    /// The caller applies it. Here it only settles a unit such as "kW x 10".
    std::optional<double> scale{};
  };
  std::vector<Companion> companions{};  ///< For the last of the columns.
  /// These three are set by for_column.
  bool is_companion = false;
  bool is_state = false;
  bool unit_yields = false;

  /// The options for one of so many columns.
  [[nodiscard]] SeriesOptions for_column(std::size_t index, std::size_t count) const;
};

/// The numbers of a column as they are written, over all data rows.
struct ColumnSummary {
  std::size_t numeric = 0;
  double mean = 0;
  double min = 0;
  double max = 0;
};

struct SeriesColumn {
  std::string title;
  std::string unit;  ///< Such as "W" or "MWh". Empty if neither the file nor a flag gives it.
  /// One for each time, in `unit`; NaN where missing. A counter's values are its increases.
  std::vector<double> values;
  /// Turns a value into mean power in kW. Absent unless `unit` is one of power or energy.
  std::optional<double> to_kilowatts;
  double scale = 1;  ///< What the numbers in the file were multiplied by.
  bool cumulative = false;
  ColumnSummary written;
  bool is_backdated = false;  ///< A counter's value is its increase up to the next row.
  bool is_state =
      false;  ///< It holds at one moment, as a battery's charge does, and never adds up.
  bool is_companion = false;
};

enum class TimeKind {
  kZoned,     ///< Dates with offsets from UTC.
  kLocal,     ///< Dates on a clock whose zone is not known.
  kYearless,  ///< Months and days, which are placed in a nominal year.
  kElapsed,   ///< No dates: time since the start, or since the first midnight.
};

/// What ties the times of a series to UTC.
struct SeriesZone {
  enum Source : std::uint8_t {
    kUnknown,
    kStamps,  ///< They have offsets, or are in UTC.
    kText,    ///< A title or a line above the header.
    kFlag,
  };
  Source source = kUnknown;
  std::string name;    ///< Empty if it is unknown, or if the stamps have offsets other than 0.
  std::string stated;  ///< The zone that the file names in words, whether it is used or not.
  bool keeps_standard_time = false;  ///< All year, although the zone may have summer time.
  /// The clock after an hour that is missing as if for summer time, when the zone has no change.
  std::optional<double> stray_skip;

  [[nodiscard]] bool is_known() const { return source != kUnknown; }
};

/// Columns of measurements on one strictly rising time axis.
struct Series {
  std::string path;
  TimeKind time_kind = TimeKind::kElapsed;
  /// When each interval starts, in seconds since 1970 or since the start. They run on evenly
  /// through a change of the clocks.
  std::vector<double> times;
  /// What the file's clock is ahead of each time, in seconds. Empty if that is always 0.
  std::vector<std::int32_t> clock_offsets;
  SeriesZone zone;
  double step_seconds = 0;
  std::vector<SeriesColumn> columns;  ///< In the order asked for.

  std::size_t rows = 0;            ///< Data rows in the file, with those left out.
  std::size_t repeated_rows = 0;   ///< Left out because their time had been given already.
  std::size_t gaps = 0;            ///< Neighbours that are not one step apart.
  bool marked_ends = false;        ///< The file's own times were the ends of the intervals.
  bool says_stamps = false;        ///< The file or a flag says what its times mark.
  std::size_t header_line = 0;     ///< 0 if there is no header.
  std::string time_column;         ///< Titles joined by " + ". Empty if there is none.
  std::vector<std::string> notes;  ///< Sentences on whatever else was assumed or left out.

  /// The time of a row on the file's own clock, which --from, --to and --hours refer to.
  [[nodiscard]] double clock(std::size_t row) const {
    return times[row] + (clock_offsets.empty() ? 0 : clock_offsets[row]);
  }

  /// That of the clock's standard time.
  [[nodiscard]] double least_offset() const {
    return clock_offsets.empty() ? 0 : std::ranges::min(clock_offsets);
  }

  /// Whether `row` comes one step after the row before it.
  [[nodiscard]] bool follows(std::size_t row) const {
    return row > 0 && is_one_step(times[row] - times[row - 1], step_seconds);
  }
};

/// Reads at least two rows of the named columns. With no name, the file must have just one column
/// of numbers. Throws InputError if the file is bad or ambiguous.
Series read_series(const std::string& path, const std::vector<std::string>& column_names,
                   const SeriesOptions& options = {});

/// The two halves of read_series, for a caller that sets one file's times by another's between
/// them. The first gives the rows in the order of time, on the file's own clock. The second sets
/// the step, and brings the values to one for each step.
Series read_series_rows(const std::string& path, const std::vector<std::string>& column_names,
                        const SeriesOptions& options);
void settle_step(Series& series, const SeriesOptions& options);

/// Lines that tell the user what was understood: header line, time column, step, units and notes.
std::vector<std::string> describe_series(const Series& series);

/// The value of a flag such as --from, to compare with Series::clock. A date alone is its first
/// moment, or with `end_of_day` the first moment of the next day. Elapsed time is in hours.
double parse_series_time(const Series& series, std::string_view text, std::string_view flag,
                         bool end_of_day = false);

/// A row's time in ISO 8601 as far as the file gives it, or elapsed hours such as "1.25 h".
std::string format_series_time(const Series& series, std::size_t row);

/// "from A to B", with the times of the first row and the last.
std::string period_text(const Series& series);

/// Such as "15 min".
std::string format_step(double seconds);

}  // namespace firmwatt
