// A load does not tell the time as surely as the sun does. So its mean day is only asked which of
// two clocks it fits better, by its correlation with the outlines of usual days.
#include "analysis/site/pairing/noon.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "analysis/measured/sample.hpp"
#include "analysis/site/pairing/join.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/site/calendar.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/time/daily_shape.hpp"

namespace firmwatt {
namespace {

/// Solar noon on a local clock: usually, and from the east of a zone to its west in summer.
constexpr double kUsualNoon = 12.5;
constexpr double kEarliestNoon = 10.5;
constexpr double kLatestNoon = 14.9;

using DayOutline = std::array<double, kHoursInDay>;
constexpr DayOutline kWorkplaceDay{0, 0, 0, 0, 0, 0, 1, 2, 4, 4, 4, 4,
                                   4, 4, 4, 4, 4, 2, 1, 1, 0, 0, 0, 0};
constexpr DayOutline kHomeDay{1, 0, 0, 0, 0, 1, 3, 5, 4, 3, 2, 2,
                              3, 3, 3, 3, 5, 7, 9, 9, 8, 6, 4, 2};
/// A meter behind panels falls while the sun is up.
constexpr DayOutline kNetDay{4, 4, 4, 4, 4, 4, 4, 4, 3, 2, 1, 0,
                             0, 0, 1, 2, 3, 4, 5, 5, 5, 5, 4, 4};

class LoadDay {
 public:
  explicit LoadDay(const SiteRecord& record)
      : hours_(mean_day({record.load, record.clock, record.step_seconds}, kHoursInDay)),
        moments_(moments_of(hours_)),
        exports_(std::ranges::any_of(hours_, [](double mean) { return mean < 0; })) {}

  /// A load without a daily pattern shows no clock, and a wrong one does little to it.
  [[nodiscard]] bool has_pattern() const {
    return std::sqrt(moments_.variance()) > 0.03 * std::abs(moments_.mean);
  }

  /// The best correlation with a usual day, if the load's clock shows this hour at solar noon.
  [[nodiscard]] double fit(double noon) const {
    const auto later = static_cast<std::size_t>(std::lround(noon - kUsualNoon + 2 * kHoursInDay));
    const auto correlation = [&](const DayOutline& outline) {
      const RunningMoments usual = moments_of(outline);
      double products = 0;
      for (std::size_t hour = 0; hour < kHoursInDay; ++hour) {
        products +=
            (outline[hour] - usual.mean) * (hours_[(hour + later) % kHoursInDay] - moments_.mean);
      }
      return products / (kHoursInDay - 1) / std::sqrt(usual.variance() * moments_.variance());
    };
    return exports_ ? correlation(kNetDay)
                    : std::max(correlation(kWorkplaceDay), correlation(kHomeDay));
  }

  /// The hour of solar noon that fits best.
  [[nodiscard]] double best_noon() const {
    double best = kUsualNoon;
    for (std::size_t hour = 0; hour < kHoursInDay; ++hour) {
      const double noon = static_cast<double>(hour) + 0.5;
      if (fit(noon) > fit(best)) best = noon;
    }
    return best;
  }

 private:
  std::vector<double> hours_;
  RunningMoments moments_;
  bool exports_;
};

std::string hour_text(double hour) {
  const long minutes = std::lround(hour * 6) * 10 % 1440;
  return fmt::format("{:02}:{:02}", minutes / 60, minutes % 60);
}

std::string zone_advice(const SiteFile& plant, const SiteFile& load) {
  const auto states_utc = [](const SiteFile& file) {
    return file.has_own_zone() && file.series.zone.name == "UTC";
  };
  if (plant.has_own_zone() && load.has_own_zone())
    return phrase("check --timezone and --load-timezone; west of Greenwich, an offset is negative");
  if (states_utc(plant)) {
    return phrase(
        "{} is in UTC, so give the load's zone, as in --load-timezone America/Denver or -07:00, or "
        "UTC if it is in that too",
        plant.series.path);
  }
  if (states_utc(load)) {
    return phrase(
        "{} is in UTC, so give the plant's zone, as in --timezone America/Denver or -07:00, or UTC "
        "if it is in that too",
        load.series.path);
  }
  return phrase(
      "give each file's zone, as in --timezone UTC --load-timezone America/Denver, or UTC for "
      "both if they keep one clock");
}

/// Two files of just the same length that start some hours apart likely cover one period, on two
/// clocks or with two kinds of stamp.
void check_starts(const SiteFile& plant, const SiteFile& load, std::optional<double> noon,
                  Remarks& remarks) {
  const Series& first = plant.series;
  const Series& second = load.series;
  const auto length = [](const Series& one) {
    return one.times.back() - one.times[0] + one.step_seconds;
  };
  const auto start = [](const Series& one) {
    return time_of_year(start_of_hold(one.clock(0), one.step_seconds)).hour_of_year();
  };
  const double later = std::remainder(start(second) - start(first), kDaysInYear * kHoursInDay);
  const double seconds = std::abs(later) * kSecondsPerHour;
  const Series& late = later > 0 ? second : first;
  const Series& early = later > 0 ? first : second;
  const bool both_late =
      !early.says_stamps && std::abs(seconds - late.step_seconds + early.step_seconds) < 1;
  const bool may_mark_ends =
      !late.says_stamps && seconds >= 1 && (both_late || std::abs(seconds - late.step_seconds) < 1);
  if (dates_of(first) == Dates::kNone || dates_of(second) == Dates::kNone ||
      length(first) != length(second) || (std::abs(later) < 0.2 && !may_mark_ends) ||
      std::abs(later) > 14)
    return;
  const std::string doubt =
      fmt::format("{} is as long as {}, but starts {} {}", second.path, first.path,
                  format_step(std::round(seconds)), later > 0 ? "later" : "earlier");
  const std::string stamps =
      both_late ? phrase("if their times mark the ends of their steps, give --stamps end")
                : fmt::format(
                      "if the times of {} mark the ends of their steps, give {}", late.path,
                      phrase(later > 0 ? "--load-stamps end" : "--stamps end --load-stamps start"));
  if (plant.has_own_zone() && load.has_own_zone()) {
    if (may_mark_ends) remarks.warnings.push_back(doubt + "; " + stamps);
    return;
  }
  const std::string message =
      fmt::format("{}, so their clocks may differ; {}{}", doubt, zone_advice(plant, load),
                  may_mark_ends ? "; " + stamps : "");
  const bool mends_noon =
      noon && std::abs(*noon - kUsualNoon) - std::abs(*noon + later - kUsualNoon) > 0.75;
  if (mends_noon || (first.zone.name == "UTC") != (second.zone.name == "UTC"))
    throw InputError(message);
  remarks.warnings.push_back(message);
}

void check_noon(const SiteRecord& record, std::optional<double> noon, const SiteFile& plant,
                const SiteFile& load, Remarks& remarks) {
  const bool are_known = plant.has_own_zone() && load.has_own_zone();
  const auto names_site = [](const SiteFile& file) {
    return file.series.zone.source == SeriesZone::kFlag && file.series.zone.name != "UTC";
  };
  // Only a zone that was typed can be mistyped.
  if (are_known && !names_site(plant) && !names_site(load)) return;
  const LoadDay day(record);
  if (!noon || !day.has_pattern()) return;
  const double load_start = hour_of_day(load.series.clock(0));
  const auto hours_apart = [](double a, double b) { return std::abs(std::remainder(a - b, 24)); };
  // Exports mostly start at the site's midnight, whatever their clock then shows.
  const auto starts_day_of = [&](double solar_noon) {
    return load_start != 0 && hours_apart(load_start, solar_noon - kUsualNoon) <= 2;
  };

  if (*noon < kEarliestNoon || *noon > kLatestNoon) {
    const std::string doubt = fmt::format("the sun of {} peaks at {} on the clock of {}",
                                          plant.series.path, hour_text(*noon), load.series.path);
    // Two files that say nothing are more often on one clock than two of which one names its zone.
    const double margin = plant.has_own_zone() || load.has_own_zone() ? 0.1 : -0.05;
    if (are_known || !(starts_day_of(*noon) || day.fit(*noon) > day.fit(kUsualNoon) + margin)) {
      throw InputError(
          fmt::format("{}, hours from the load's noon; {}", doubt, zone_advice(plant, load)));
    }
    remarks.notes.push_back(
        doubt +
        phrase(", whose days fit that, so both are taken to keep one clock; if they do not, give "
               "--timezone and --load-timezone"));
    return;
  }
  const double load_noon = day.best_noon();
  if (are_known || day.fit(*noon) > 0.3 || day.fit(load_noon) < 0.6 ||
      hours_apart(load_noon, *noon) < 3)
    return;
  const std::string doubt =
      fmt::format("the sun of {} peaks at {}, but {} looks like a load whose noon is at {}",
                  plant.series.path, hour_text(*noon), load.series.path, hour_text(load_noon));
  if (load.series.zone.name == "UTC" || starts_day_of(load_noon))
    throw InputError(fmt::format("{}; {}", doubt, zone_advice(plant, load)));
  remarks.warnings.push_back(
      doubt + phrase("; if their clocks differ, give --timezone and --load-timezone"));
}

}  // namespace

void check_one_clock(const SiteRecord& record, const std::vector<double>& generation,
                     const SiteFile& plant, const SiteFile& load, Remarks& remarks) {
  const std::optional<double> noon = solar_noon({generation, record.clock, record.step_seconds});
  check_noon(record, noon, plant, load, remarks);
  check_starts(plant, load, noon, remarks);
}

}  // namespace firmwatt
