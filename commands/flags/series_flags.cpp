#include "commands/flags/series_flags.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

/// "10" or "10:30", in hours.
double parse_clock_hour(const std::string& text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos) return flag_number<double>(text, phrase("--hours"), {0, 24});
  return static_cast<double>(
             60 * flag_number<std::uint64_t>(text.substr(0, colon), phrase("--hours"), {0, 24}) +
             flag_number<std::uint64_t>(text.substr(colon + 1), phrase("--hours"), {0, 59})) /
         60;
}

Selection::Hours parse_hours_flag(const std::string& text) {
  const std::string advice = phrase(
      "--hours: '{}' cannot be used; give two different times of day, such as 10-15 or 9:30-16",
      text);
  const std::size_t dash = text.find('-');
  if (dash == std::string::npos) throw InputError(advice);
  Selection::Hours hours{};
  try {
    hours = {parse_clock_hour(text.substr(0, dash)), parse_clock_hour(text.substr(dash + 1))};
  } catch (const InputError&) {
    throw InputError(advice);
  }
  if (hours.from == hours.to || std::max(hours.from, hours.to) > 24) throw InputError(advice);
  return hours;
}

std::optional<std::string> value_for_file(const RepeatedFlag& flag, FileOrdinal file) {
  const std::vector<std::string>& values = *flag;
  if (values.empty()) return std::nullopt;
  if (values.size() == file.count) return values[file.index];
  if (std::ranges::count(values, values[0]) == std::ssize(values)) return values[0];
  throw InputError(fmt::format("{} is given {} times, for {}; give it once{}", spelt(flag.name),
                               values.size(), count_of(file.count, "file"),
                               file.count > 1 ? ", or once for each file" : ""));
}

}  // namespace

void echo_flag(const Flag& flag, Json& parameters) {
  const std::vector<std::string>& texts = flag.texts();
  if (texts.empty()) return;
  Json& value = parameters[flag.name] = texts.size() == 1 ? Json(texts[0]) : Json(texts);
  if (flag.placeholder.empty()) value = texts[0] == "true";
}

void echo_flags(const FlagGroup& group, Json& parameters) {
  for (const Flag* flag : group.members) echo_flag(*flag, parameters);
}

void echo_measured_flags(const Request& request, Json& parameters) {
  echo_flags(request.reading, parameters);
  echo_flags(request.file, parameters);
}

std::string requested_file(const Request& request, std::size_t words_before, const char* usage) {
  if (request.words.size() > words_before + 1) {
    throw InputError(fmt::format(
        "{} is one word too many; write {}, with quotes around a name that holds spaces",
        quote_cell(request.words.back()), usage));
  }
  const auto path =
      request.words.size() > words_before ? request.words.back() : request.source.file.get();
  if (!path && request.load.file.given() && (request.studies & kPolicies) == 0) return "";
  if (!path) throw InputError(fmt::format("a file is needed; write {}", usage));
  return *path;
}

TypedSelection selection_flags(const Request& request) {
  const ReadingFlags& flags = request.reading;
  return {flags.from.get(), flags.to.get(),
          flags.hours ? std::optional(parse_hours_flag(*flags.hours)) : std::nullopt};
}

std::optional<Floor> floor_flag(const Request& request) {
  const auto text = request.model.floor.get();
  if (!text) return std::nullopt;
  if (!text->ends_with('%'))
    return Floor{flag_number<double>(*text, phrase("--floor"), {0, 1e30}), false};
  return Floor{
      flag_number<double>(text->substr(0, text->size() - 1), phrase("--floor"), {0, 100}) / 100,
      true};
}

SeriesOptions series_options(const Request& request, const std::string& path,
                             const std::string& column_flag, FileOrdinal file) {
  const ReadingFlags& flags = request.reading;
  const auto scale = value_for_file(flags.scale, file);
  return {
      .decimal = *request.file.decimal,
      .date_order = fold_name(*flags.date_order),
      .step = *flags.step,
      .time_column = *flags.time_column,
      .unit = *flags.unit,
      .cumulative = fold_name(*flags.cumulative),
      .missing = *flags.missing,
      .where = *flags.where,
      .encoding = *request.file.encoding,
      .scale = scale ? std::optional(flag_number<double>(*scale, phrase("--scale"), {-1e30, 1e30}))
                     : std::nullopt,
      .stamps = fold_name(value_for_file(flags.stamps, file).value_or("")),
      .sheet = value_for_file(request.file.sheet, file).value_or(""),
      .member = value_for_file(request.file.member, file).value_or(""),
      .timezone = value_for_file(flags.timezone, file).value_or(""),
      .column_flag = column_flag,
      .frame = request.frame(path)};
}

MeasuredFile read_selected(const std::string& path, const std::vector<std::string>& columns,
                           const SeriesOptions& options, const Request& request) {
  const TypedSelection typed = selection_flags(request);
  Series series = read_series(path, columns, options);
  const Selection selection = typed.in(series);
  return measured_file(std::move(series), selection);
}

std::vector<std::string> columns_of_file(const std::vector<std::string>& names,
                                         const std::string& column_flag, FileOrdinal file) {
  if (file.count == 1 || names.size() <= 1) return names;
  if (names.size() == file.count) return {names[file.index]};
  throw InputError(fmt::format(
      "{} has {} names for {} files; give one name that all share, or one for each file "
      "(a file may be listed twice)",
      phrase(column_flag), names.size(), file.count));
}

std::vector<std::string> split_columns(const std::vector<std::string>& lists) {
  std::vector<std::string> names;
  for (const std::string& list : lists) {
    names.emplace_back();
    bool quoted = false;
    for (const char c : list) {
      if (c == '"') {
        quoted = !quoted;
      } else if (c == ',' && !quoted) {
        names.emplace_back();
      } else {
        names.back() += c;
      }
    }
  }
  if (std::ranges::count(names, "") > 0)
    throw InputError(
        phrase("--columns holds an empty name; write A,B,C with no spaces after the commas"));
  return names;
}

MeasuredFile read_measured_column(const std::string& path, const Request& request) {
  std::vector<std::string> names = *request.plant.column;
  names.erase(std::unique(names.begin(), names.end()), names.end());
  if (names.size() > 1) {
    throw InputError(
        phrase("--column is given twice, as {} and as {}; keep one, or give --process site",
               quote_cell(names[0]), quote_cell(names[1])));
  }
  return read_selected(path, names, series_options(request, path, "--column"), request);
}

std::string source_name(const MeasuredFile& file, const Request& request) {
  const std::string& path = file.series.path;
  return request.frames.contains(path) ? path : std::filesystem::absolute(path).string();
}

Json source_parameters(const char* file_key, const MeasuredFile& file, const Request& request) {
  Json parameters{{file_key, source_name(file, request)}};
  echo_flag(request.plant.column, parameters);
  echo_flag(request.model.floor, parameters);
  echo_measured_flags(request, parameters);
  return parameters;
}

std::optional<std::string> unknown_units_warning(const MeasuredFile& file) {
  std::vector<std::string> titles;
  bool has_load = false;
  for (const SeriesColumn& column : file.series.columns) {
    if (column.to_kilowatts) continue;
    titles.push_back(column.title);
    has_load = column.is_companion;
  }
  if (titles.empty()) return std::nullopt;
  return phrase("no unit of power is known for '{}', so kW is assumed; --unit sets it{}",
                fmt::join(titles, "', '"),
                has_load ? phrase(", and --load-unit that of the load") : "");
}

}  // namespace firmwatt
