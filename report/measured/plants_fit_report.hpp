// Several fitted plants, for a person.
#pragma once

#include <string>

#include "analysis/fit/plants_fit.hpp"
#include "io/results/json.hpp"
#include "report/html/page.hpp"

namespace firmwatt {

std::string plants_fit_text(const MeasuredFile& file, const PlantsFit& fit);

namespace report {
Page plants_fit_page(const Json& parameters, const MeasuredFile& file, const PlantsFit& fit);
}  // namespace report

}  // namespace firmwatt
