#include "commands/flags/site_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "commands/flags/series_flags.hpp"
#include "engine/parameters/quoting.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

bool has_one_scale(const Request& request) {
  const std::vector<std::string>& scales = *request.reading.scale;
  return std::ranges::adjacent_find(scales, std::not_equal_to()) == scales.end();
}

std::vector<std::string> generation_names(const Request& request) {
  std::vector<std::string> names = *request.plant.column;
  for (std::string& name : split_columns(*request.plant.columns)) names.push_back(std::move(name));
  return names;
}

/// Whether the rows of the logger's silence are generation of 0.
bool gaps_are_zero(const Request& request) {
  const std::string gaps = fold_name(request.plant.gaps.value_or("skip"));
  if (is_listed(gaps, "skip|zero")) return gaps == "zero";
  throw InputError(fmt::format("--gaps: {} cannot be used; give skip or zero", quote_cell(gaps)));
}

void check_distinct(const MeasuredFile& file) {
  const std::vector<SeriesColumn>& columns = file.series.columns;
  for (auto column = columns.begin(); column != columns.end(); ++column) {
    const auto is_twin = [&](const SeriesColumn& other) {
      return other.title == column->title && other.written.mean == column->written.mean;
    };
    if (std::none_of(columns.begin(), column, is_twin)) continue;
    throw InputError(fmt::format("the column {} of {} is named twice; name each column once",
                                 quote_cell(column->title), file.series.path));
  }
}

void check_measured_load(const std::vector<double>& load, const std::string& title) {
  double sum = 0;
  for (const double value : load) sum += std::isnan(value) ? 0 : value;
  if (sum > 0) return;
  throw InputError(fmt::format(
      "the load {} is not above 0 on average; choose a column in which consumption is positive",
      quote_cell(title)));
}

/// A column of stored energy is read as energy per step, or as plain numbers.
std::vector<double> measured_charge(const MeasuredFile& file, const Request& request) {
  const SeriesColumn& column = file.series.columns.back();
  const Readings& readings = file.columns.back();
  const std::optional<double>& capacity = request.parameters.battery_energy;
  const bool is_share = column.unit == "%" || column.title.find('%') != std::string::npos;
  if (is_share && !capacity)
    throw InputError(
        "--charge-column is in %, so it needs the --battery-energy that it is a share of");
  double to_kilowatt_hours = is_share ? capacity.value() / 100 : 1;
  if (!is_share && column.unit.ends_with('h') && column.to_kilowatts) {
    to_kilowatt_hours = *column.to_kilowatts * readings.step_hours();
  } else if (!is_share) {
    warn(request, fmt::format("no unit of energy is known for {}, so kWh is assumed",
                              quote_cell(column.title)));
  }
  std::vector<double> charge = readings.values;
  for (double& value : charge) value *= to_kilowatt_hours;
  return charge;
}

std::vector<double> in_kilowatts(const Readings& readings) {
  std::vector<double> power = readings.values;
  for (double& value : power) value *= readings.kilowatts_per_unit;
  return power;
}

/// Rows before and after the files' common period are no gaps of the record.
SiteRecord common_period(const SiteRecord& record, const Request& request) {
  const auto is_whole = [&](std::size_t row) {
    return std::ranges::none_of(record.series(),
                                [&](const auto* values) { return std::isnan((*values)[row]); });
  };
  std::size_t first = 0;
  std::size_t end = record.size();
  while (first < end && !is_whole(first)) ++first;
  while (first < end && !is_whole(end - 1)) --end;
  if (first == end) throw InputError("the series do not overlap: no time has a reading of each");
  if (end - first < record.size()) {
    note(request,
         fmt::format("the files overlap in {} of the first one's {} rows, from {} to {}",
                     end - first, record.size(), record.time_of(first), record.time_of(end - 1)));
  }
  return record.rows(first, end);
}

}  // namespace

bool names_several_series(const Request& request) {
  return request.load.file.given() || request.load.column.given() ||
         generation_names(request).size() > 1;
}

double plant_scale(const Request& request) {
  const std::vector<std::string>& scales = *request.reading.scale;
  if (scales.empty() || !has_one_scale(request)) return 1;
  return std::abs(flag_number<double>(scales[0], "--scale", {-1e30, 1e30}));
}

SiteFiles read_site(const std::vector<std::string>& paths, const Request& request) {
  const std::optional<std::string> load_file = request.load.file.get();
  const std::optional<std::string> load_column = request.load.column.get();
  const std::optional<std::string> charge_column = request.source.charge_column.get();
  const SeriesOptions::Companion as_load{*request.load.unit};
  const bool has_own_load = load_column && !load_file;
  if (!load_file && request.load.where.typed())
    throw InputError("--load-where chooses rows of another file; give that with --load");
  const bool fills_gaps = gaps_are_zero(request);
  const std::size_t count = paths.size() + (load_file ? 1 : 0);
  std::vector<std::size_t> plants;
  const auto read = [&](std::size_t index, std::vector<std::string> names) {
    SeriesOptions options = series_options(request, paths[index], "--column", {index, count});
    options.scales_later = has_one_scale(request);
    options.backdates_counters = true;
    if (options.scales_later && options.scale == 0.0) options.scale.reset();
    plants.push_back(std::max<std::size_t>(names.size(), 1));
    if (index == 0 && (has_own_load || charge_column) && names.empty())
      throw InputError("name the column of the generation with --column");
    if (index == 0 && has_own_load) {
      names.push_back(*load_column);
      options.companions.push_back(as_load);
    }
    if (index == 0 && charge_column) {
      names.push_back(*charge_column);
      options.companions.push_back({.is_state = true});
    }
    MeasuredFile file = read_selected(paths[index], names, options, request);
    check_distinct(file);
    if (fills_gaps) fill_gaps_with_zero(file, plants.back());
    return file;
  };
  SiteFiles site;
  try {
    site.files = read_series_files(paths, generation_names(request), "--column", read);
  } catch (const InputError& error) {
    // A title may hold commas, so --column A,B is a list only if no column has that title.
    const std::vector<std::string>& named = *request.plant.column;
    if (named.size() != 1 || named[0].find(',') == std::string::npos ||
        std::string_view(error.what()).find("no column is named " + quote_cell(named[0])) ==
            std::string_view::npos)
      throw;
    plants.clear();
    site.files = read_series_files(paths, split_columns(named), "--column", read);
  }
  SiteRecord& record = site.record = site_record(site.files[0], plants[0]);
  std::vector<std::string> warnings;
  for (std::size_t index = 1; index < paths.size(); ++index) {
    record.generation.push_back(aligned_column(site.files[0], site.files[index], 0, warnings));
    record.names.push_back(site.files[index].series.columns[0].title);
  }
  if (has_own_load) {
    record.load = in_kilowatts(site.files[0].columns[plants[0]]);
    record.names.push_back(site.files[0].series.columns[plants[0]].title);
  } else if (load_file) {
    SeriesOptions options =
        series_options(request, *load_file, "--load-column", {count - 1, count});
    options.companions = {as_load};
    options.backdates_counters = true;
    options.where = *request.load.where;
    const std::vector<std::string> names =
        load_column ? std::vector{*load_column} : std::vector<std::string>();
    site.files.push_back(measured_file(read_series(*load_file, names, options), {}));
    record.load = aligned_column(site.files[0], site.files.back(), 0, warnings);
    record.names.push_back(site.files.back().series.columns[0].title);
  }
  if (!record.load.empty()) check_measured_load(record.load, record.names.back());
  if (charge_column) {
    record.charge = measured_charge(site.files[0], request);
    site.files[0].series.columns.pop_back();
    site.files[0].columns.pop_back();
  }
  for (const MeasuredFile& file : site.files) {
    if (auto warning = unknown_units_warning(file)) warnings.push_back(std::move(*warning));
  }
  for (const std::string& warning : warnings) warn(request, warning);
  if (record.dates == Dates::kNone)
    note(request, "the rows have no dates, so time 0 is taken as midnight on 1 January");
  if (site.files.size() > 1) record = common_period(record, request);
  return site;
}

Json site_source(const SiteFiles& site, const Request& request) {
  Json parameters{{"file", source_name(site.files[0], request)}};
  echo_flags(request.plant, parameters);
  echo_flags(request.load, parameters);
  echo_measured_flags(request, parameters);
  if (request.load.file) parameters["load"] = source_name(site.files.back(), request);
  return parameters;
}

}  // namespace firmwatt
