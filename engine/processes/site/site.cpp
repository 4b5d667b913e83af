// The site model as a process, for the studies that follow generation alone.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/parameters/wording.hpp"
#include "engine/processes/process.hpp"
#include "engine/processes/site/opening.hpp"
#include "engine/processes/site/site_tables.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

void check_site_steps(const SiteModel& model, const Parameters& p) {
  if (std::abs(step_hours(p) / model.step_hours() - 1) <= 1e-4) return;
  const double steps = std::clamp(std::round(p.horizon / model.step_hours()), 1.0, 1e6);
  throw InputError(phrase(
      "--steps: the site's model has steps of {:g} h, not {:g} h; give --steps {:.0f} --horizon "
      "{:.10g}, or fit it with another --step",
      model.step_hours(), step_hours(p), steps, steps * model.step_hours()));
}

template <typename T>
void tabulate_site(const Parameters& p, long double /*start*/, ProcessTables<T>& tables) {
  const SiteModel model = SiteModel::decode(p.site_model);
  check_site_steps(model, p);
  const SiteOpening opening = site_opening(model, p);
  const auto site =
      std::make_shared<SiteTables<T>>(model, std::vector(model.plants(), p.scale / tables.unit),
                                      opening.weather, opening.row, p.steps);
  site->plan.first_power = static_cast<T>(opening.power / tables.unit);
  if (p.capacity) site->plan.ceiling = static_cast<T>(*p.capacity / tables.unit);
  tables.plan.ceiling = std::numeric_limits<T>::infinity();
  tables.plan.motion = kernels::Motion::kWeather;
  tables.plan.site = &site->plan;
  tables.highest = site->plan.highest_level;
  tables.kept.push_back(site);
}

ProcessLaw site_law(const Parameters& p) {
  // By the median weather. It is worked out only if it is asked for.
  return {.hours_below = [p](double threshold) {
    const SiteModel model = SiteModel::decode(p.site_model);
    const std::vector<double> median(model.plants());
    const std::size_t first = opening_row(model, p);
    double hours = 0;
    for (std::size_t row = first; row < first + p.steps; ++row) {
      const double power = site_generation(model, p, row, median);
      if (power > 0 && power < threshold) hours += model.step_hours();
    }
    return hours;
  }};
}

std::string site_summary(const Parameters& p) {
  const SiteModel model = SiteModel::decode(p.site_model);
  return "by the site's model from " +
         hour_of_year_text(static_cast<double>(opening_row(model, p)) * model.step_hours());
}

std::string site_details(const Parameters& p) {
  if (p.start_from_p0 || !p.site_weather.empty()) return "";
  return "The weather is not known, so the first step leads from the median power to any of the "
         "season's\n";
}

void warn_of_season(const Parameters& p, std::vector<std::string>& warnings) {
  // The tables of a month come from the nearest days, so they hold for a while beyond the record.
  constexpr std::size_t kDaysOfGrace = 30;
  if (!p.start_hour) return;
  const SiteModel model = SiteModel::decode(p.site_model);
  const std::size_t day = opening_row(model, p) / model.steps_per_day;
  const std::size_t after_first = (day + kDaysInYear - model.first_day) % kDaysInYear;
  if (after_first < model.days + kDaysOfGrace || after_first + kDaysOfGrace >= kDaysInYear) return;
  warnings.push_back(fmt::format(
      "the site's record has only the {} days from {}, so its model knows nothing of the season "
      "around {}; fit it on a whole year",
      model.days, hour_of_year_text(static_cast<double>(model.first_day * kHoursInDay)),
      hour_of_year_text(*p.start_hour)));
}

}  // namespace

ProcessDescription describe_site() {
  return {
      tabulate_site, tabulate_site, site_law, site_summary, [](const Parameters&) { return true; },
      site_details,  warn_of_season};
}

}  // namespace firmwatt
