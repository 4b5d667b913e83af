#include "report/sweep/metrics.hpp"

#include <algorithm>

#include "analysis/sweep/results/records.hpp"
#include "engine/parameters/suggestion.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "report/studies/units.hpp"

namespace firmwatt {

std::string metric_unit(const Sweep& sweep, const std::string& metric) {
  return unit_of_column(sweep.study()->outline, metric, sweep.base().power_unit);
}

void check_metrics(const std::vector<std::string>& metrics, std::vector<std::string> columns) {
  for (const std::string& metric : metrics) {
    if (columns.empty() || std::ranges::count(columns, metric) > 0) continue;
    std::erase_if(columns, [](const std::string& name) {
      return name.ends_with("_std_error") || name.ends_with(kReliableSuffix) ||
             name.find("_ci95_") != std::string::npos;
    });
    throw InputError(phrase("--metric: '{}' is not a figure of this sweep{}", metric,
                            suggestion(metric, columns)));
  }
}

}  // namespace firmwatt
