#include "report/studies/plants_view.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/processes/plants.hpp"

namespace firmwatt {
namespace {

std::string correlations_text(const Plants& plants) {
  std::vector<double> pairs;
  for (std::size_t i = 0; i < plants.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) pairs.push_back(plants.correlation(i, j));
  }
  if (pairs.empty()) return "";
  const auto [least, most] = std::ranges::minmax(pairs);
  if (least != most) return fmt::format(" with correlations from {:.3g} to {:.3g}", least, most);
  return least == 0 ? " that are independent" : fmt::format(" with a correlation of {:g}", least);
}

}  // namespace

std::string plants_text(const Parameters& p) {
  const Plants plants = plants_of(p);
  return fmt::format(
      "Generation from {:g} kW, by {}{}, {}\n"
      "Their sum starts with drift {:.4g}/h and volatility {:.4g}/√h\n",
      p.p0, count_of(plants.size(), "plant"), correlations_text(plants), count_of(p.steps, "step"),
      p.mu, p.sigma);
}

std::vector<TextRow> plant_rows(const Parameters& p) {
  std::vector<TextRow> rows{{"Plant", "role", "p0 (kW)", "mu", "sigma"}};
  for (const Plant& plant : plants_of(p).list) {
    rows.push_back({plant.name, std::string(plant.role()), short_number(plant.p0, 4),
                    fmt::format("{:.4g}", plant.mu), fmt::format("{:.4g}", plant.sigma)});
  }
  return rows;
}

std::vector<TextRow> correlation_rows(const std::vector<std::string>& names,
                                      const std::vector<std::string>& cells) {
  std::vector<TextRow> rows{{"Correlation"}};
  for (std::size_t i = 0; i < names.size(); ++i) {
    rows[0].push_back(names[i]);
    TextRow& row = rows.emplace_back(TextRow{names[i]});
    for (std::size_t j = 0; j < names.size(); ++j) row.push_back(cells[i * names.size() + j]);
  }
  return rows;
}

void add_plant_tables(const Parameters& p, report::Page& page) {
  std::vector<std::string> cells;
  cells.reserve(p.plant_correlations.size());
  for (const double correlation : p.plant_correlations)
    cells.push_back(fmt::format("{:.3g}", correlation));
  page.details.push_back({"The plants' parameters", plant_rows(p)});
  page.details.push_back({"Their correlations", correlation_rows(p.plant_names, cells)});
}

}  // namespace firmwatt
