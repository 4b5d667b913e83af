#include "commands/allocate_series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "analysis/measured/portfolio.hpp"
#include "analysis/measured/results_json.hpp"
#include "commands/flags/series_flags.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/firmwatt.hpp"
#include "io/results/csv.hpp"
#include "io/table/cells.hpp"
#include "io/text/layout.hpp"
#include "report/html/pages.hpp"
#include "report/html/repeat_command.hpp"
#include "report/measured/report.hpp"
#include "report/studies/study_text.hpp"

namespace firmwatt {
namespace {

constexpr double kDefaultHoldout = 0.3;
constexpr std::size_t kMostUnitsToRefit = 200;

/// Names the columns of a frame that were read neither as units nor as times.
void warn_of_words(const Frame& frame, const Series& series, const Request& request) {
  const std::vector<std::string> times = split_trimmed(series.time_column, "+");
  for (const FrameColumn& column : frame) {
    const std::string title(trim_cell(column.title));
    if (std::ranges::count(times, title) > 0 || title == series.time_column ||
        std::ranges::count(series.columns, title, &SeriesColumn::title) > 0)
      continue;
    warn(request,
         phrase("{}: column {} holds no numbers, and is left out; --columns names the units",
                series.path, quote_cell(title)));
  }
}

std::vector<MeasuredFile> read_unit_files(const Request& request) {
  const std::vector<std::string>& paths = *request.source.series;
  if (paths.empty()) throw InputError(phrase("--series needs a file"));
  const std::vector<std::string> names = split_columns(*request.plant.columns);
  std::vector<MeasuredFile> files;
  for (FileOrdinal file{0, paths.size()}; file.index < file.count; ++file.index) {
    const std::string& path = paths[file.index];
    SeriesOptions options = series_options(request, path, phrase("--columns"), file);
    // A frame was cut to its units by the caller, where a file holds whatever was logged.
    options.takes_every_column = options.frame != nullptr;
    files.push_back(
        read_selected(path, columns_of_file(names, phrase("--columns"), file), options, request));
    if (options.frame != nullptr && names.empty())
      warn_of_words(*options.frame, files.back().series, request);
  }
  return files;
}

}  // namespace

Outcome allocate_from_series(const Request& request) {
  Parameters p = request.parameters;
  for (const Flag* flag : request.run.members) {
    if (flag->given())
      throw InputError(phrase("{} cannot be used with --series; leave it out, and set --paths",
                              spelt(flag->name)));
  }
  const double holdout = request.tables.holdout.value_or(kDefaultHoldout);
  const std::vector<MeasuredFile> files = read_unit_files(request);
  std::vector<Readings> readings;
  for (const MeasuredFile& file : files) {
    if (const auto warning = unknown_units_warning(file)) warn(request, *warning);
    readings.insert(readings.end(), file.columns.begin(), file.columns.end());
  }
  std::vector<std::string> doubts;
  const AlignBy time = common_time(files, doubts);
  for (const std::string& doubt : doubts) warn(request, doubt);
  const AlignedUnits units = align_units(readings, time);
  const std::size_t rows = units.rows.size();
  const std::size_t earlier = estimation_rows(units, holdout);
  UnitMoments moments = estimate_units(units, earlier);
  // A result that is run again as a config brings back the very same estimates.
  if (request.tables.units || request.tables.covariance || !p.variances.empty() ||
      p.correlation != 0 || (!p.means.empty() && p.means != moments.means) ||
      (!p.covariance.empty() && p.covariance != moments.covariance)) {
    throw InputError(phrase(
        "--series already gives the means and covariance; leave out --units, --means, --variances, "
        "--correlation and --covariance"));
  }
  if (p.power_unit != UnitOfPower::kKw)
    throw InputError(
        phrase("--series converts its readings to kW; leave out --power-unit, or give --unit"));
  p.means = std::move(moments.means);
  p.covariance = std::move(moments.covariance);
  if (p.names.empty()) p.names = measured_unit_names(files);
  if (p.means.size() > kMostUnitsToRefit && !request.given(&Parameters::refits) && p.paths > 0) {
    p.refits = 0;
    warn(request, phrase("with over {} units the refits are slow, so the intervals cover the paths "
                         "alone; give --refits 16 to allow for the record",
                         kMostUnitsToRefit));
  }
  refit_units(units, earlier, p.paths > 0 ? p.refits : 0, request.execution).put(p);
  AllocateResult result = allocate(p, request.execution);
  // The files give them again.
  p.refit_values = {};

  const std::vector<LaterPortfolio> later =
      later_portfolios(units, earlier, result, p.demand, result.warnings);

  const auto time_of = [&](std::size_t row) { return files[0].time_of(units.rows[row]); };
  const std::string selection = fmt::format(
      "Every unit has a number at {} of {} times. The estimates come from {} rows, {} to {}, and "
      "{} later rows test the weights.",
      rows, rows + units.left_out, earlier, time_of(0), time_of(earlier - 1), rows - earlier);
  Json parameters = parameters_json(kAllocate, p);
  for (const MeasuredFile& file : files) parameters["series"].push_back(source_name(file, request));
  if (request.plant.columns.given()) parameters["columns"] = *request.plant.columns;
  parameters["holdout"] = holdout;
  echo_measured_flags(request, parameters);
  std::string understood;
  Json results = results_json(result);
  for (const MeasuredFile& file : files) {
    understood += file.series.path + '\n' + understood_text(file);
    for (std::size_t i = 0; i < file.columns.size(); ++i)
      results["series"].push_back(series_json(file, i));
  }
  results["selection"] = {{"aligned_rows", rows},
                          {"left_out", units.left_out},
                          {"estimation_rows", earlier},
                          {"later_rows", rows - earlier},
                          {"later_start", earlier < rows ? Json(time_of(earlier)) : Json()}};
  results["later"] = later_json(later);

  // Both hold the covariance, which may be large.
  const auto used = shared(std::move(p));
  const auto echo = shared(std::move(parameters));
  Outcome outcome{.is_large = true, .warnings = result.warnings};
  outcome.document = [=] {
    return document_json("allocate", *echo, results, run_json(result.run));
  };
  outcome.offer("csv", [=] { return result_csv(*echo, results); });
  outcome.offer("text", [=] {
    return understood + wrapped(selection) + '\n' + result_text(*used, result) + '\n' +
           (later.empty() ? "" : text_table(later_rows(later)) + '\n') +
           wrapped(later_verdict(later));
  });
  outcome.page = [=] {
    report::Page page = report::study_page(*used, result);
    page.conclusion += ' ' + later_verdict(later);
    page.details.insert(page.details.begin(), {"Held-out rows", later_rows(later)});
    page.notes.push_back(selection);
    Json flags = *echo;
    // The files give these again.
    for (const char* name : {"means", "covariance"}) flags.erase(name);
    page.command = report::repeat_command("allocate", flags, result.run.isa);
    return page;
  };
  return outcome;
}

}  // namespace firmwatt
