// Several plants, for a person to read.
#pragma once

#include <string>
#include <vector>

#include "io/text/layout.hpp"
#include "report/html/page.hpp"

namespace firmwatt {

// These take pooled() parameters with several plants.

/// The lines that take the place of one plant's generation.
std::string plants_text(const Parameters& p);

/// A header, then each plant's parameters.
std::vector<TextRow> plant_rows(const Parameters& p);

/// Adds the tables of the plants and of their correlations.
void add_plant_tables(const Parameters& p, report::Page& page);

/// A header, then a row for each name. `cells` holds the square matrix, row after row.
std::vector<TextRow> correlation_rows(const std::vector<std::string>& names,
                                      const std::vector<std::string>& cells);

}  // namespace firmwatt
