#include "cli/flags/table_flags.hpp"

#include <fmt/format.h>

#include "cli/output/messages.hpp"
#include "engine/studies/units.hpp"
#include "engine/table/text_file.hpp"
#include "engine/table/unit_tables.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

std::vector<ExtraFlag> unit_flags() {
  return {{"units", "FILE", "Table with the columns name, mean, and variance or std"},
          {"covariance", "FILE", "Square table of covariances, with or without names"},
          {"decimal", "point|comma", "Decimal mark of the tables, where it is ambiguous"},
          {"encoding", "NAME", "Code page of text that is not Unicode (default cp1252)"}};
}

Parameters parameters_with_units(const Request& request) {
  Parameters p = request.parameters;
  const TableOptions options{request.extra("decimal").value_or(""),
                             request.extra("encoding").value_or("")};
  if (const auto path = request.extra("units")) {
    if (!p.means.empty() || !p.variances.empty()) {
      throw InputError(
          "--units already gives the means and variances; leave out --means and --variances");
    }
    UnitTable units = read_units(*path, options);
    if (units.variances.empty() && p.covariance.empty() && !request.extra("covariance")) {
      throw InputError(*path + " has no column 'variance' or 'std'; add one, or give --covariance");
    }
    if (!units.footer_lines.empty()) {
      warn(request, fmt::format("{}: line {} left out, as totals or notes", *path,
                                fmt::join(units.footer_lines, ", ")));
    }
    if (units.guessed_encoding) warn(request, fmt::format("{}: {}", *path, kGuessedEncodingNote));
    if (p.names.empty()) p.names = std::move(units.names);
    p.means = std::move(units.means);
    p.variances = std::move(units.variances);
  }
  if (const auto path = request.extra("covariance")) {
    if (p.means.empty())
      throw InputError("--covariance needs the units' means; give --units or --means");
    p.covariance = read_covariance(*path, p.names, p.means.size(), options);
  }
  return with_default_units(std::move(p));
}

}  // namespace firmwatt
