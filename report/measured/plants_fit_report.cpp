#include "report/measured/plants_fit_report.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <vector>

#include "report/html/repeat_command.hpp"
#include "report/measured/report.hpp"
#include "report/studies/plants_view.hpp"

namespace firmwatt {
namespace {

std::vector<TextRow> fitted_plant_rows(const PlantsFit& fit) {
  std::vector<TextRow> rows{{"Plant", "p0 (kW)", "mu (1/h)", "sigma (1/√h)", "returns"}};
  for (std::size_t i = 0; i < fit.plants.size(); ++i) {
    const FitResult& plant = fit.plants[i];
    rows.push_back({fit.names[i], short_number(plant.typical_power, 4),
                    estimate_text(plant.gbm.robust_mu), estimate_text(plant.gbm.robust_sigma),
                    std::to_string(plant.gbm.returns)});
  }
  return rows;
}

std::vector<TextRow> fitted_correlation_rows(const PlantsFit& fit) {
  std::vector<std::string> cells;
  cells.reserve(fit.correlations.size());
  for (std::size_t at = 0; at < fit.correlations.size(); ++at)
    cells.push_back(at % (fit.names.size() + 1) == 0 ? "1" : estimate_text(fit.correlations[at]));
  return correlation_rows(fit.names, cells);
}

std::string plants_fit_conclusion(const PlantsFit& fit) {
  return fmt::format(
      "Each plant is fitted alone, and its p0 is its mean reading above the floor. The "
      "correlations are those of the {} that all have in common. With --output plants.csv, this "
      "writes the table that --plants reads.",
      count_of(fit.common_returns, "return"));
}

}  // namespace

std::string plants_fit_text(const MeasuredFile& file, const PlantsFit& fit) {
  return fmt::format("Fit: {} in {}\n{}\n{}\n{}\n{}", count_of(fit.names.size(), "plant"),
                     file.series.path, understood_text(file), text_table(fitted_plant_rows(fit)),
                     text_table(fitted_correlation_rows(fit)), wrapped(plants_fit_conclusion(fit)));
}

report::Page report::plants_fit_page(const Json& parameters, const MeasuredFile& file,
                                     const PlantsFit& fit) {
  return {.title = "Fit: " + count_of(fit.names.size(), "plant"),
          .subtitle = file.series.path,
          .conclusion = plants_fit_conclusion(fit),
          .warnings = fit.warnings,
          .key_figures = {"The plants", fitted_plant_rows(fit)},
          .details = {{"Their correlations", fitted_correlation_rows(fit)}},
          .notes = file.understood,
          .command = repeat_command("fit", parameters, Isa::kAuto, {"file"})};
}

}  // namespace firmwatt
