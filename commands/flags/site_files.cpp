#include "commands/flags/site_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <nlohmann/json.hpp>

#include "commands/flags/series_flags.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/layout/layout.hpp"
#include "io/series/time/zone.hpp"
#include "io/table/cells.hpp"
#include "report/site/pairing_report.hpp"

namespace firmwatt {
namespace {

bool has_one_scale(const Request& request) {
  const std::vector<std::string>& scales = *request.reading.scale;
  return std::ranges::adjacent_find(scales, std::not_equal_to()) == scales.end();
}

bool is_net_load(const Request& request) {
  return *request.load.net || request.load.export_column.given();
}

double signed_load_scale(const Request& request) {
  const std::vector<std::string>& scales = *request.load.scale;
  return scales.empty() ? 1
                        : flag_number<double>(scales.back(), phrase("--load-scale"), {-1e30, 1e30});
}

bool names_load(const Request& request) {
  return request.load.file.given() || request.load.column.given() || is_net_load(request);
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
  throw InputError(phrase("--gaps: {} cannot be used; give skip or zero", quote_cell(gaps)));
}

void check_distinct(const Series& series) {
  const std::vector<SeriesColumn>& columns = series.columns;
  for (auto column = columns.begin(); column != columns.end(); ++column) {
    const auto is_twin = [&](const SeriesColumn& other) {
      return other.title == column->title && other.written.mean == column->written.mean;
    };
    if (std::none_of(columns.begin(), column, is_twin)) continue;
    throw InputError(fmt::format("the column {} of {} is named twice; name each column once",
                                 quote_cell(column->title), series.path));
  }
}

/// Works out which columns each file gives and how it is read, and reads their rows.
class SiteReader {
 public:
  SiteReader(std::vector<std::string> paths, const Request& request)
      : request_(request),
        paths_(std::move(paths)),
        load_path_(request.load.file.get()),
        load_names_(*request.load.column) {
    load_names_.erase(std::unique(load_names_.begin(), load_names_.end()), load_names_.end());
    const bool is_net = is_net_load(request);
    // A net meter needs no plant, so with no other series, the one file is the meter's.
    if (is_net && !load_path_ && paths_.size() == 1 &&
        (load_names_.empty() || generation_names(request).empty())) {
      if (load_names_.empty()) load_names_ = generation_names(request);
      load_path_ = paths_[0];
      paths_.clear();
    }
    if (is_net && !load_path_ && load_names_.empty())
      throw InputError(
          phrase("--net-load needs the meter's readings; give --load or --load-column"));
    count_ = paths_.size() + (load_path_ ? 1 : 0);
    // A load that is read in another way than the plant needs a pass of its own through the file.
    const LoadReadingFlags& own = request.load_reading;
    const auto differs = [&](const Flag* flag) { return flag->given() && flag != &own.unit; };
    if (!load_path_ && !load_names_.empty() && std::ranges::any_of(own.members, differs))
      load_path_ = paths_[0];
  }

  std::vector<SiteFile> read() {
    std::vector<SiteFile> files;
    try {
      files = read_plants(generation_names(request_));
    } catch (const UnknownColumn& error) {
      // A title may hold commas, so --column A,B is a list only if no column has that title.
      const std::vector<std::string>& named = *request_.plant.column;
      if (named.size() != 1 || named[0].find(',') == std::string::npos || error.name != named[0])
        throw;
      files = read_plants(split_columns(named));
    }
    if (load_path_) files.push_back(read_load());
    return files;
  }

  /// The load's own --scale, if that is given once for each file.
  [[nodiscard]] double scale_of_load_file() const {
    const std::vector<std::string>& scales = *request_.reading.scale;
    if (paths_.empty() || count_ == paths_.size() || scales.size() != count_) return 1;
    return flag_number<double>(scales.back(), phrase("--scale"), {-1e30, 1e30});
  }

  [[nodiscard]] std::string load_zone() const {
    const std::string& zone = *request_.load_reading.timezone;
    if (!zone.empty()) TimeZone::of_flag(zone, "--load-timezone");
    return zone;
  }

 private:
  [[nodiscard]] SiteFile file_at(const std::string& path, std::size_t index,
                                 const char* column_flag) const {
    SiteFile file{{}, series_options(request_, path, column_flag, {index, count_})};
    file.options.backdates_counters = true;
    file.options.uses_stated_zone = paths_.size() + (load_path_ ? 1 : 0) > 1;
    return file;
  }

  void add_load_columns(SiteFile& file, std::vector<std::string>& names) const {
    names.insert(names.end(), load_names_.begin(), load_names_.end());
    file.loads = std::max<std::size_t>(load_names_.size(), 1);
    if (const auto name = request_.load.export_column.get()) {
      if (load_names_.empty())
        throw InputError(
            phrase("--export-column needs the meter's imports; name them with --load-column"));
      names.push_back(*name);
      file.has_export = true;
    }
    // A smaller scale is a share of the load, and not the factor in a unit such as "kW x 10".
    const double factor = std::abs(scale_of_load_file() * signed_load_scale(request_));
    file.options.companions.assign(
        file.loads + (file.has_export ? 1 : 0),
        {*request_.load_reading.unit, false, factor >= 10 ? std::optional(factor) : std::nullopt});
  }

  void read_rows(SiteFile& file, const std::string& path, std::vector<std::string> names,
                 bool is_first) const {
    if (const auto charge = request_.source.charge_column.get(); charge && is_first) {
      if (names.empty()) {
        throw InputError(phrase("with --charge-column, name the other column with {}",
                                phrase(file.options.column_flag)));
      }
      names.push_back(*charge);
      file.options.companions.push_back({.is_state = true});
      file.has_charge = true;
    }
    const PrefixedNames own = file.own_names();
    file.series = read_series_rows(path, names, file.options);
    check_distinct(file.series);
  }

  [[nodiscard]] std::vector<SiteFile> read_plants(const std::vector<std::string>& all_names) const {
    std::vector<SiteFile> files;
    for (std::size_t index = 0; index < paths_.size(); ++index) {
      std::vector<std::string> names =
          columns_of_file(all_names, "--column", {index, paths_.size()});
      SiteFile& file = files.emplace_back(file_at(paths_[index], index, "--column"));
      SeriesOptions& options = file.options;
      options.scales_later = has_one_scale(request_);
      if (options.scales_later && options.scale == 0.0) options.scale.reset();
      if (options.timezone.empty()) {
        options.timezone = load_zone();
        file.borrows_zone = load_path_.has_value();
      }
      file.plants = std::max<std::size_t>(names.size(), 1);
      if (index == 0 && !load_path_ && !load_names_.empty()) {
        if (names.empty()) {
          throw InputError(phrase(
              "name the column of the generation with --column; for a site that has none, give the "
              "file as --load"));
        }
        add_load_columns(file, names);
      }
      read_rows(file, paths_[index], std::move(names), index == 0);
    }
    return files;
  }

  /// A flag for reading holds for the load too, unless its twin is given. But --where picks out the
  /// plant, so beside one it never holds.
  [[nodiscard]] SiteFile read_load() const {
    SiteFile file = file_at(*load_path_, count_ > paths_.size() ? count_ - 1 : 0, "--load-column");
    file.is_second = !paths_.empty();
    SeriesOptions& options = file.options;
    const LoadReadingFlags& own = request_.load_reading;
    for (const auto& [flag, option] : {std::pair{&own.timezone, &options.timezone},
                                       {&own.time_column, &options.time_column},
                                       {&own.step, &options.step},
                                       {&own.missing, &options.missing},
                                       {&own.decimal, &options.decimal},
                                       {&own.encoding, &options.encoding},
                                       {&own.sheet, &options.sheet},
                                       {&own.member, &options.member}})
      *option = flag->value_or(*option);
    for (const auto& [flag, option] : {std::pair{&own.date_order, &options.date_order},
                                       {&own.stamps, &options.stamps},
                                       {&own.cumulative, &options.cumulative}})
      *option = fold_name(flag->value_or(*option));
    if (file.is_second || own.where.given()) options.where = *own.where;
    options.scale.reset();
    file.borrows_zone =
        file.is_second && load_zone().empty() && request_.reading.timezone->size() <= paths_.size();
    std::vector<std::string> names;
    add_load_columns(file, names);
    read_rows(file, *load_path_, std::move(names), paths_.empty());
    return file;
  }

  const Request& request_;
  std::vector<std::string> paths_;  ///< Of the generation.
  std::optional<std::string> load_path_;
  std::vector<std::string> load_names_;
  std::size_t count_ = 0;  ///< Of the files that the user gave.
};

}  // namespace

bool names_several_series(const Request& request) {
  return names_load(request) || generation_names(request).size() > 1;
}

double plant_scale(const Request& request) {
  const std::vector<std::string>& scales = *request.reading.scale;
  if (scales.empty() || !has_one_scale(request)) return 1;
  return std::abs(flag_number<double>(scales[0], phrase("--scale"), {-1e30, 1e30}));
}

double load_scale(const Request& request) { return std::abs(signed_load_scale(request)); }

bool is_load_flipped(const Request& request) { return signed_load_scale(request) < 0; }

PairedSite read_site(std::vector<std::string> paths, const Request& request) {
  if (request.load.file.given()) std::erase(paths, "");
  PairingOptions options{selection_flags(request)};
  if (!paths.empty()) options.fills_gaps = gaps_are_zero(request);
  options.is_net_load = is_net_load(request);
  options.plant_scale = plant_scale(request);
  if (paths.empty() && !options.is_net_load && request.reading.scale.typed())
    throw InputError(
        phrase("--scale resizes a plant, and none is given; give --load-scale for the load"));
  if (request.source.charge_column.given()) options.charge_unit = *request.source.charge_unit;
  options.battery_energy = request.parameters.battery_energy;
  SiteReader reader(paths, request);
  options.load_factor =
      (names_load(request) && is_load_flipped(request) ? -1 : 1) * reader.scale_of_load_file();
  std::vector<SiteFile> files = reader.read();
  if (files.back().plants > 0) options.site_timezone = reader.load_zone();
  if (files.size() > 1) options.match_years = *request.load.match_years;

  PairedSite site = pair_site(std::move(files), options);
  for (const std::string& line : report::pairing_lines(
           site, options.plant_scale, names_load(request) ? load_scale(request) : 1))
    note(request, line);
  for (const MeasuredFile& file : site.files) {
    if (const auto warning = unknown_units_warning(file)) warn(request, *warning);
  }
  for (const std::string& warning : site.remarks.warnings) warn(request, warning);
  return site;
}

Json site_source(const PairedSite& site, const Request& request) {
  Json parameters = Json::object();
  if (site.files.size() > 1 || !request.load.file.given())
    parameters["file"] = source_name(site.files[0], request);
  echo_flags(request.plant, parameters);
  echo_flags(request.load, parameters);
  echo_flags(request.load_reading, parameters);
  echo_measured_flags(request, parameters);
  if (request.load.file) parameters["load"] = source_name(site.files.back(), request);
  return parameters;
}

}  // namespace firmwatt
