#include "analysis/site/pairing/meter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/layout/titles.hpp"
#include "io/series/layout/unit_in_text.hpp"
#include "io/table/cells.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

std::size_t meter_columns(const SiteFile& file) { return file.loads + (file.has_export ? 1 : 0); }

/// A counter's empty cell is a reading that was missed, and never a 0.
bool may_be_counter(const SeriesColumn& column, const std::string& flag) {
  if (!flag.empty()) return flag == "yes";
  std::size_t rises = 0;
  std::size_t falls = 0;
  double last = NAN;
  for (const double value : column.values) {
    rises += value > last ? 1 : 0;
    falls += value < last ? 1 : 0;
    if (!std::isnan(value)) last = value;
  }
  return rises > 5 * falls + 2;
}

/// What a meter's readings show of panels behind it.
struct MeterSigns {
  double sum = 0;
  double rows = 0;
  double exporting = 0;  ///< Rows clearly below 0.
  double importing = 0;
  double idle_in_sun = 0;  ///< Rows of 0 with generation, and without.
  double idle_in_dark = 0;

  MeterSigns(const std::vector<double>& meter, const std::vector<double>& generation) {
    double peak = 0;
    for (const double value : meter) peak = std::fmax(peak, std::abs(value));
    for (std::size_t row = 0; row < meter.size(); ++row) {
      if (std::isnan(meter[row])) continue;
      sum += meter[row];
      ++rows;
      exporting += meter[row] < -peak / 200 ? 1 : 0;
      importing += meter[row] > peak / 200 ? 1 : 0;
      if (meter[row] == 0) ++(generation[row] > 0 ? idle_in_sun : idle_in_dark);
    }
  }

  [[nodiscard]] bool exports() const { return exporting > rows / 200; }
  [[nodiscard]] bool hides_exports() const {
    return exporting == 0 && idle_in_sun > rows / 50 && idle_in_sun > 10 * idle_in_dark;
  }
};

/// With no record of the plant, what the meter exports is all that is known of its surplus.
void split_net_meter(SiteRecord& record, Remarks& remarks) {
  std::vector<double>& surplus = record.generation.emplace_back(record.load);
  for (std::size_t row = 0; row < record.size(); ++row) {
    if (std::isnan(surplus[row])) continue;
    surplus[row] = std::max(0.0, -surplus[row]);
    record.load[row] = std::max(0.0, record.load[row]);
  }
  record.names = {"exports of " + record.names[0], "imports of " + record.names[0]};
  remarks.notes.emplace_back(phrase(
      "with no plant's readings, the net meter's exports count as generation and its imports as "
      "load; --scale and --load-scale multiply just those"));
}

void add_generation_back(SiteRecord& record, const PairingOptions& options, Remarks& remarks) {
  for (std::size_t plant = 0; plant < record.generation.size(); ++plant) {
    // A scale resizes the plant that the meter saw, unless it is the factor in a title's unit.
    const double factor = mentions_factor(record.names[plant]) ? options.plant_scale : 1;
    for (std::size_t row = 0; row < record.size(); ++row)
      record.load[row] += factor * record.generation[plant][row];
  }
  remarks.notes.push_back(fmt::format(
      "the load is {} plus the generation{}", quote_cell(record.names.back()),
      options.plant_scale == 1 ? ""
                               : phrase(" as it was measured, before --scale resizes the plant")));
  const MeterSigns signs(record.load, record.load);
  if (!signs.exports()) return;
  remarks.warnings.push_back(phrase(
      "with --net-load, the load is still below 0 in {:.0f} of {:.0f} rows, so the meter exports "
      "more than this plant gives; check the plant's unit and clock, and the meter's sign",
      signs.exporting, signs.rows));
}

}  // namespace

void fill_idle_tariffs(SiteFile& file) {
  const auto columns = std::span(file.series.columns).subspan(file.plants, meter_columns(file));
  if (columns.size() < 2) return;
  std::vector<bool> is_metered(file.series.times.size());
  for (const SeriesColumn& column : columns) {
    for (std::size_t row = 0; row < is_metered.size(); ++row)
      is_metered[row] = is_metered[row] || !std::isnan(column.values[row]);
  }
  for (SeriesColumn& column : columns) {
    if (may_be_counter(column, file.options.cumulative)) continue;
    std::size_t filled = 0;
    for (std::size_t row = 0; row < is_metered.size(); ++row) {
      if (!is_metered[row] || !std::isnan(column.values[row])) continue;
      column.values[row] = 0;
      ++filled;
    }
    if (filled == 0) continue;
    file.series.notes.push_back(
        fmt::format("{} is taken as 0 in {} where only the meter's other columns have a value.",
                    quote_cell(column.title), count_of(filled, "row")));
  }
}

std::vector<double> metered_power(const SiteFile& file, const std::vector<Readings>& columns) {
  std::vector<double> power(columns[0].values.size());
  for (std::size_t i = 0; i < meter_columns(file); ++i) {
    const Readings& column = columns[file.plants + i];
    for (std::size_t row = 0; row < power.size(); ++row) {
      const double value = column.values[row] * column.kilowatts_per_unit;
      // Meters write their exports with either sign.
      power[row] += i < file.loads ? value : -std::abs(value);
    }
  }
  return power;
}

std::string meter_name(const SiteFile& file) {
  std::string name;
  for (std::size_t i = 0; i < meter_columns(file); ++i) {
    if (i > 0) name += i < file.loads ? " + " : " - ";
    name += file.series.columns[file.plants + i].title;
  }
  return name;
}

void settle_load(SiteRecord& record, const PairingOptions& options, bool is_other_weather,
                 Remarks& remarks) {
  const std::string title = quote_cell(record.names.back());
  const MeterSigns signs(record.load, record.total_generation().values);
  if (signs.importing == 0 || (signs.sum <= 0 && !options.is_net_load)) {
    throw InputError(phrase(
        "the load {} is not above 0 on average; give {}--load-scale {} if consumption is logged as "
        "{}",
        title, phrase(signs.importing > 0 ? "--net-load if it is net of the generation, or " : ""),
        options.load_factor < 0 ? 1 : -1, options.load_factor < 0 ? "positive" : "negative"));
  }
  const bool has_plant = !record.generation.empty();
  if (signs.hides_exports()) {
    remarks.warnings.push_back(
        phrase("{} is 0 only while the plant generates, as a meter of imports is, so it is not the "
               "site's load; name the meter's exports with --export-column",
               title));
  }
  if (options.is_net_load) {
    if (!has_plant) return split_net_meter(record, remarks);
    add_generation_back(record, options, remarks);
    if (is_other_weather) {
      remarks.warnings.emplace_back(phrase(
          "--net-load adds back the generation of another year's weather, so the load is right "
          "only on average; for the plant as it is, the meter alone gives the better answer"));
    }
    return;
  }
  if (signs.exports()) {
    remarks.warnings.push_back(
        phrase("the load {} is below 0 in {:.0f} of {:.0f} rows, as a meter is that is net of the "
               "generation; give --net-load{}",
               title, signs.exporting, signs.rows, has_plant ? ", or the plant counts twice" : ""));
  }
  if (has_plant) return;
  record.has_plant = false;
  record.generation.emplace_back(record.size());
  record.names.insert(record.names.begin(), "no generation");
}

std::vector<double> stored_energy(const MeasuredFile& file, const PairingOptions& options,
                                  Remarks& remarks) {
  const SeriesColumn& column = file.series.columns.back();
  const Readings& readings = file.columns.back();
  const std::string title = quote_cell(column.title);
  const double capacity = options.battery_energy.value_or(0);
  const double greatest = column.written.max;
  std::string unit = options.charge_unit;
  if (unit.empty() && (column.unit == "%" || column.title.find('%') != std::string::npos))
    unit = "%";
  if (unit.empty() && is_energy_unit(column.unit)) unit = column.unit;
  if (unit.empty()) {
    // A state of charge is a share by its name, unless its values fit the battery as kWh too.
    const bool is_share =
        title_has_word(column.title, "soc|state|level|share|fraction|percent|pct");
    if (is_share && greatest > 1 && greatest <= 100 && greatest <= capacity && capacity > 20) {
      throw InputError(
          phrase("{} reaches {:g}, which may be per cent or kWh; give --charge-unit % or "
                 "--charge-unit kWh",
                 title, greatest));
    }
    unit = !is_share || greatest > 100           ? "kWh"
           : greatest <= 1                       ? "fraction"
           : greatest > std::max(capacity, 20.0) ? "%"
                                                 : "kWh";
    (unit == "kWh" ? remarks.warnings : remarks.notes)
        .push_back(phrase("no unit is known for {}, so {} is assumed; --charge-unit sets it", title,
                          unit));
  }
  double to_kilowatt_hours = 0;
  if (is_listed(unit, "%|percent|fraction")) {
    const double full = unit == "fraction" ? 1 : 100;
    if (!options.battery_energy) {
      throw InputError(
          phrase("--charge-column is {}, so it needs the --battery-energy that it is a share of",
                 full == 1 ? "a fraction" : "in %"));
    }
    if (greatest > 1.1 * full) {
      throw InputError(phrase("{} reaches {:g}, and full is {:g}; give another --charge-unit",
                              title, greatest, full));
    }
    to_kilowatt_hours = capacity / full;
  } else if (unit == column.unit && column.to_kilowatts) {
    to_kilowatt_hours = *column.to_kilowatts * readings.step_hours();
  } else if (const auto energy = parse_power_unit(unit); energy && energy->energy) {
    to_kilowatt_hours = energy->kilo;
  } else {
    throw InputError(phrase("--charge-unit: {} cannot be used; give %, fraction, Wh, kWh or MWh",
                            quote_cell(unit)));
  }
  std::vector<double> charge = readings.values;
  for (double& value : charge) value *= to_kilowatt_hours;
  return charge;
}

}  // namespace firmwatt
