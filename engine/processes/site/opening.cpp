#include "engine/processes/site/opening.hpp"

#include <algorithm>
#include <cmath>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// The one score that gives p0 if every plant has it, by bisection.
double score_of_p0(const SiteModel& model, const Parameters& p, std::size_t row) {
  const auto power_at = [&](double score) {
    return site_generation(model, p, row, std::vector(model.plants(), score));
  };
  double low = -kTableReach;
  double high = kTableReach;
  if (p.p0 < power_at(low) * (1 - 1e-9) || p.p0 > power_at(high) * (1 + 1e-9)) {
    throw InputError(phrase(
        "--p0: on {} the site gives from {:.4g} to {:.4g} kW, not {:g}; give a power in that range "
        "or another --start, or leave it out",
        hour_of_year_text(static_cast<double>(row) * model.step_hours()), power_at(low),
        power_at(high), p.p0));
  }
  while (high - low > 1e-9) (power_at((low + high) / 2) < p.p0 ? low : high) = (low + high) / 2;
  return high;
}

}  // namespace

std::size_t opening_row(const SiteModel& model, const Parameters& p) {
  return model.row_at(p.start_hour.value_or(TimeOfYear{0, model.first_day, 12}.hour_of_year()));
}

double site_generation(const SiteModel& model, const Parameters& p, std::size_t row,
                       std::span<const double> scores) {
  double sum = 0;
  for (std::size_t i = 0; i < model.plants(); ++i)
    sum += model.power(i, model.moment(i, row), scores[i]);
  return std::min(p.scale * sum, p.capacity.value_or(HUGE_VAL));
}

SiteOpening site_opening(const SiteModel& model, const Parameters& p) {
  const std::size_t row = opening_row(model, p);
  SiteOpening opening{row, Weather(model, p.site_weather, row), p.p0};
  std::vector<double> scores(model.plants(), p.start_from_p0 ? score_of_p0(model, p, row) : 0);
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (!p.start_from_p0) {
      scores[i] = opening.weather.score(i);
    } else if (!model.moment(i, row).is_dark) {
      opening.weather.observe(i, {scores[i]});
    }
  }
  if (!p.start_from_p0) opening.power = site_generation(model, p, row, scores);
  return opening;
}

}  // namespace firmwatt
