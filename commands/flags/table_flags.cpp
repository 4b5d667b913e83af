#include "commands/flags/table_flags.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/sweep/cases/listed_cases.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/studies/allocate/units.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"
#include "io/table/unit_tables.hpp"

namespace firmwatt {
namespace {

/// The numbers stay as they are, so the demand is in the table's unit too.
void adopt_power_unit(const std::string& unit, const std::string& path, const Request& request,
                      Parameters& p) {
  const Setting setting = setting_of(p, p.power_unit);
  const std::string given = text_of(setting);
  const auto& choice = std::get<Choice>(setting.value);
  // Capitals matter in one place only: mW is not MW.
  const auto known = std::ranges::find_if(choice.names, [&](std::string_view name) {
    return fold_name(name) == fold_name(unit) && !unit.starts_with("mW");
  });
  if (known == choice.names.end()) {
    warn(request,
         phrase("{} is in {}; the results and --demand are in that unit too, though labelled {}",
                path, quote_cell(unit), given));
    return;
  }
  if (p.power_unit != Parameters().power_unit && given != *known)
    throw InputError(
        phrase("--power-unit is {}, but {} is in {}; leave the flag out", given, path, *known));
  *choice.value = static_cast<std::uint8_t>(known - choice.names.begin());
}

/// Reads the covariance of --covariance, and returns how finely it is written. `labels` are as in a
/// UnitTable.
WrittenDigits adopt_covariance(const std::string& path,
                               const std::vector<std::vector<std::string>>& labels,
                               const Request& request, Parameters& p) {
  if (p.means.empty())
    throw InputError(phrase("--covariance needs the units' means; give --units or --means"));
  CovarianceTable table =
      read_covariance(path, p.names, p.means.size(), table_options(request, path));
  const std::string unit = text_of(setting_of(p, p.power_unit));
  if (!table.power_unit.empty() && unit_without_square(table.power_unit) != fold_name(unit)) {
    throw InputError(
        phrase("{} is in {}, but the means are in {}; convert one of them, or name that of "
               "the means with --power-unit",
               path, quote_cell(table.power_unit), unit));
  }
  const auto matches = [&](const std::vector<std::string>& cells) { return table.match(cells); };
  if (!table.unmatched_names.empty() && std::ranges::none_of(labels, matches)) {
    warn(request, phrase("{} has names and the units have none, so it is taken in its own order; "
                         "to match them by name, give --names",
                         path));
  }
  p.covariance = std::move(table.values);
  return table.digits;
}

}  // namespace

TableOptions table_options(const Request& request, const std::string& path) {
  return {*request.file.decimal, *request.file.encoding, request.frame(path), *request.file.sheet,
          *request.file.member};
}

void take_unit_flags(Request& r) { r.take(r.tables.units, r.tables.covariance, r.file); }

Parameters parameters_with_units(const Request& request) {
  Parameters p = request.parameters;
  std::vector<std::vector<std::string>> labels;
  if (const auto path = request.tables.units.get()) {
    if (!p.means.empty() || !p.variances.empty()) {
      throw InputError(phrase(
          "--units already gives the means and variances; leave out --means and --variances"));
    }
    UnitTable units = read_units(*path, table_options(request, *path));
    if (units.variances.empty() && p.covariance.empty() && !request.tables.covariance) {
      throw InputError(*path +
                       phrase(" has no column 'variance' or 'std'; add one, or give --covariance"));
    }
    for (const std::string& warning : units.warnings) warn(request, warning);
    if (!units.power_unit.empty()) adopt_power_unit(units.power_unit, *path, request, p);
    if (p.names.empty()) p.names = std::move(units.names);
    labels = std::move(units.labels);
    p.means = std::move(units.means);
    p.variances = std::move(units.variances);
  }
  WrittenDigits digits;
  if (const auto path = request.tables.covariance.get()) {
    digits = adopt_covariance(*path, labels, request, p);
  } else if (p.means.size() <= kMostRepairedUnits) {
    for (const double entry : p.covariance) digits.add(fmt::to_string(entry), entry);
  }
  if (const auto change = undo_indefinite_rounding(p.covariance, p.means.size(), digits)) {
    warn(request,
         fmt::format("the covariance is indefinite only by the rounding of its digits, and "
                     "is moved to a positive semidefinite one; no entry changes by more "
                     "than {:.2g}",
                     *change));
  }
  return with_default_units(std::move(p));
}

std::vector<std::string> requested_cases(const Request& request, Study study,
                                         const Parameters& base) {
  std::vector<std::string> cases = *request.cases.listed;
  if (const auto path = request.cases.table.get()) {
    const CaseTable table = read_cases(*path, study, base, table_options(request, *path));
    cases.insert(cases.end(), table.cases.begin(), table.cases.end());
    for (const std::string& warning : table.warnings) warn(request, warning);
  }
  return cases;
}

}  // namespace firmwatt
