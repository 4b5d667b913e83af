#include "commands/flags/policy_flags.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analysis/sweep/cases/listed_cases.hpp"
#include "commands/flags/table_flags.hpp"
#include "engine/parameters/wording.hpp"
#include "io/table/holdings.hpp"

namespace firmwatt {

void load_holdings(const Request& request, Parameters& parameters) {
  const std::optional<std::string> path = request.tables.holdings.get();
  if (!path) return;
  HoldingGrid grid = requested_table(request, *path, read_holdings);
  parameters.holding_hours = std::move(grid.hours);
  parameters.holding_powers = std::move(grid.powers);
  parameters.holding_units = std::move(grid.units);
  parameters.holding_widths = std::move(grid.widths);
}

std::string with_holdings_read(const std::string& text, const Request& request) {
  if (text.find("holdings=") == std::string::npos) return text;
  std::vector<std::string> parts;
  for (const auto& [name, value] : parse_case(text, phrase("--case"))) {
    if (name != "holdings") {
      if (name != "policy" || value != "table") parts.push_back(fmt::format("{}={}", name, value));
      continue;
    }
    HoldingGrid grid = requested_table(request, value, read_holdings);
    parts.push_back(fmt::format("policy=table,holding_hours={},holding_powers={},holding_units={}",
                                fmt::join(grid.hours, "/"), fmt::join(grid.powers, "/"),
                                fmt::join(grid.units, "/")));
    // Otherwise a case would keep the band of the table that the cases start from.
    if (grid.widths.empty() && !request.parameters.holding_widths.empty())
      grid.widths.resize(grid.units.size());
    if (!grid.widths.empty())
      parts.push_back(fmt::format("holding_widths={}", fmt::join(grid.widths, "/")));
  }
  return fmt::to_string(fmt::join(parts, ","));
}

}  // namespace firmwatt
