#include "io/series/values/scaling.hpp"

#include <fmt/format.h>

#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

void apply_scale(Series& series, SeriesColumn& column, std::optional<double> scale) {
  if (scale == 1) return;
  const std::string title = quote_cell(column.title);
  if (scale) {
    column.scale = *scale;
    // Adding 0 keeps a zero from becoming -0.
    for (double& value : column.values) value = value * *scale + 0.0;
    series.notes.push_back(fmt::format("The values of {} are multiplied by {}.", title, *scale));
  } else if (column.written.min >= 0) {
    return;
  }
  double below = 0;
  double above = 0;
  for (const double value : column.values) {
    below -= value < 0 ? value : 0;
    above += value > 0 ? value : 0;
  }
  if (below <= above) return;
  // A battery or a grid connection runs both ways, and is only pointed out.
  if (below <= 3 * above) {
    series.notes.push_back(
        phrase("{} is negative on average; if that is the generation, give --scale {}.", title,
               -column.scale));
    return;
  }
  throw InputError(phrase(
      "{}: the values of {} are mostly negative{}; give --scale {} if generation is logged {}",
      series.path, title, scale ? phrase(" with --scale {}", *scale) : "", -column.scale,
      column.scale > 0 ? phrase("as negative, or --scale 1 to take them as they are")
                       : "as positive"));
}

}  // namespace firmwatt
