#include "analysis/site/pairing/join.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "io/series/time/dates.hpp"

namespace firmwatt {
namespace {

int year_of_clock(double clock) { return int{date::year_month_day(day_of_clock(clock)).year()}; }

/// Finds the row of a file that stands for a step of the time line.
class RowFinder {
 public:
  RowFinder(const Readings& file, double step, bool prefers_later)
      : file_(file), step_(step), prefers_later_(prefers_later), starts_(file.seconds) {
    for (std::size_t row = 0; row < starts_.size(); ++row) {
      if (row == 0 || offset_of(row) != offset_of(row - 1)) offsets_.insert(offset_of(row));
      if (holds())
        starts_[row] += start_of_hold(file.clock[row], file.step_seconds) - file.clock[row];
    }
  }

  [[nodiscard]] bool holds() const { return file_.step_seconds > step_ * (1 + 1e-6); }
  [[nodiscard]] double start(std::size_t row) const { return starts_[row]; }

  /// The row for the step that starts at this time.
  [[nodiscard]] std::optional<std::size_t> row_for(double time) const {
    if (holds()) return row_holding(time + kStampJitter * step_);
    const double from = time - step_ / 2;
    const auto found = prefers_later_ ? std::ranges::upper_bound(starts_, from)
                                      : std::ranges::lower_bound(starts_, from);
    if (found == starts_.end() || *found > from + step_ ||
        (*found == from + step_ && !prefers_later_))
      return std::nullopt;
    return static_cast<std::size_t>(found - starts_.begin());
  }

  [[nodiscard]] std::optional<std::size_t> row_holding(double time) const {
    const auto next =
        static_cast<std::size_t>(std::ranges::upper_bound(starts_, time) - starts_.begin());
    if (next == 0) return std::nullopt;
    const bool is_held = time < starts_[next - 1] + file_.step_seconds ||
                         (next < starts_.size() && file_.follows(next));
    return is_held ? std::optional(next - 1) : std::nullopt;
  }

  /// When the file's clock shows this. Of the two such times in autumn, that nearer to `expected`.
  [[nodiscard]] std::optional<double> time_showing(double clock, double expected) const {
    std::optional<double> best;
    for (const double offset : offsets_) {
      const double time = clock - offset;
      const auto row = row_for(time);
      if (row && offset_of(*row) == offset &&
          (!best || std::abs(time - expected) < std::abs(*best - expected)))
        best = time;
    }
    return best;
  }

 private:
  [[nodiscard]] double offset_of(std::size_t row) const {
    return std::round(file_.clock[row] - file_.seconds[row]);
  }

  const Readings& file_;
  double step_;
  bool prefers_later_;
  std::vector<double> starts_;
  std::set<double> offsets_;
};

}  // namespace

YearMap::YearMap(Period from, Period into)
    : into_(into), first_year_(year_of_clock(into.first)), last_year_(year_of_clock(into.last)) {
  const int least = first_year_ - year_of_clock(from.first);
  const int most = last_year_ - year_of_clock(from.last);
  if (least <= most) shift_ = std::clamp(0, least, most);
}

double YearMap::operator()(double clock) const {
  const date::year_month_day day(day_of_clock(clock));
  const auto in_year = [&](int year) {
    date::year_month_day moved = date::year(year) / day.month() / day.day();
    if (!moved.ok()) moved = date::year(year) / date::February / 28;
    return clock + (day_number(moved) - day_number(day)) * kSecondsPerDay;
  };
  const int year = std::clamp(int{day.year()} + shift_, first_year_, last_year_);
  const double moved = in_year(year);
  if (moved < into_.first) return in_year(year + 1);
  return moved > into_.last ? in_year(year - 1) : moved;
}

double start_of_hold(double clock, double step) {
  constexpr double kQuarter = kSecondsPerHour / 4;
  if (step < kSecondsPerHour) return clock;
  const double past_hour = std::remainder(clock, kSecondsPerHour);
  // Some zones are whole quarters of an hour from others.
  return std::abs(past_hour) < 0.8 * kQuarter
             ? clock - past_hour
             : std::floor(clock / kQuarter + kStampJitter) * kQuarter;
}

Readings subdivided(const Readings& line, double step) {
  Readings fine{.values = {}, .seconds = {}, .step_seconds = step};
  for (std::size_t row = 0; row < line.seconds.size(); ++row) {
    const double offset = std::round(line.clock[row] - line.seconds[row]);
    const double start = start_of_hold(line.clock[row], line.step_seconds);
    const bool is_followed = row + 1 < line.seconds.size() && line.follows(row + 1);
    const double length =
        is_followed ? start_of_hold(line.seconds[row + 1] + offset, line.step_seconds) - start
                    : line.step_seconds;
    const std::int64_t end = std::llround((start + length) / step);
    for (std::int64_t tick = std::llround(start / step); tick < end; ++tick) {
      const double clock = static_cast<double>(tick) * step;
      if (!fine.seconds.empty() && clock - offset < fine.seconds.back() + step / 2) continue;
      fine.clock.push_back(clock);
      fine.seconds.push_back(clock - offset);
    }
  }
  return fine;
}

JoinedRows::JoinedRows(std::size_t rows) : sources_(rows) {
  for (std::size_t row = 0; row < rows; ++row) sources_[row].row = static_cast<std::uint32_t>(row);
}

JoinedRows::JoinedRows(const Readings& line, const Readings& file, const Matching& matching)
    : sources_(line.seconds.size()) {
  const double step = line.step_seconds;
  const RowFinder finder(file, step, matching.prefers_later);
  const auto key_of = [&](const Readings& readings, std::size_t row, double shift) {
    return matching.by_clock ? readings.clock[row] : readings.seconds[row] + shift;
  };
  const auto line_key = [&](std::size_t row) { return key_of(line, row, matching.line_shift); };
  const auto file_key = [&](std::size_t row) {
    const double key = key_of(file, row, matching.file_shift);
    return key + finder.start(row) - file.seconds[row];
  };
  // At exactly half a step, the row belongs to one end of the file's period or to the other.
  const double margin = step / 2 + (matching.prefers_later ? 0 : -1e-3);
  const YearMap years({line_key(0), line_key(sources_.size() - 1)},
                      {file_key(0) - margin,
                       file_key(file.seconds.size() - 1) + file.step_seconds - margin - 1e-3});
  // How far the file's times were ahead at the last match. At first, the earlier time is taken.
  double ahead = -1e12;
  for (std::size_t at = 0; at < sources_.size(); ++at) {
    const double key = matching.by_time_of_year ? years(line_key(at)) : line_key(at);
    const std::optional<double> time = matching.by_clock
                                           ? finder.time_showing(key, line.seconds[at] + ahead)
                                           : key - matching.file_shift;
    if (!time) continue;
    const std::size_t row = finder.row_for(*time).value_or(kNoRow);
    if (row == kNoRow) continue;
    ahead = *time - line.seconds[at];
    Source source{static_cast<std::uint32_t>(row)};
    if (!finder.holds()) {
      widest_miss_ = std::max(widest_miss_, std::abs(finder.start(row) - *time));
    } else if (finder.row_holding(*time + (1 - kStampJitter) * step) == row + 1) {
      source.next_share = static_cast<float>((*time + step - finder.start(row + 1)) / step);
    }
    sources_[at] = source;
  }
}

std::vector<double> JoinedRows::values(const std::vector<double>& column) const {
  std::vector<double> joined(sources_.size(), std::nan(""));
  for (std::size_t at = 0; at < joined.size(); ++at) {
    const auto [row, next_share] = sources_[at];
    if (row == kNoRow) continue;
    joined[at] = column[row];
    if (next_share > 0) joined[at] += next_share * (column[row + 1] - column[row]);
  }
  return joined;
}

std::optional<std::size_t> JoinedRows::row_at(std::size_t line_row) const {
  const std::uint32_t row = sources_[line_row].row;
  return row == kNoRow ? std::nullopt : std::optional<std::size_t>(row);
}

bool JoinedRows::is_empty() const {
  return std::ranges::all_of(sources_, [](const Source& source) { return source.row == kNoRow; });
}

}  // namespace firmwatt
