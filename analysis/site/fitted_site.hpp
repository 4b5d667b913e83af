// A site model with the record that it was fitted to, and how alike the two are.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/site/site_fit.hpp"
#include "io/results/json.hpp"

namespace firmwatt {

struct FittedSite {
  /// Throws InputError if the model cannot be fitted.
  explicit FittedSite(SiteRecord measured);

  /// What one series has in the record, and in paths of the model over the same days.
  struct Likeness {
    double mean = 0;      ///< In kW, as is the next.
    double low_day = 0;   ///< The mean power that 1 day in 20 falls below.
    double next_day = 0;  ///< The correlation of a day's mean with that of the day before.
  };
  struct Series {
    Likeness measured{};
    Likeness simulated{};
    /// A few paths, each with a value for every step from the record's first day to its last, or
    /// for a year.
    std::vector<std::vector<double>> paths{};
    /// The readings on that grid, with NaN for gaps. They may go on for longer.
    std::vector<double> readings{};
  };

  SiteRecord record;
  SiteModel model;
  std::optional<Gbm> belief;
  std::vector<Series> series;

  /// The first of them that was measured: a site with no plant has only a stand-in for one.
  [[nodiscard]] std::size_t first_series() const { return record.has_plant ? 0 : 1; }
};

const char* name_of(SeriesKind kind);

/// The time in which a part of the weather halves, in hours.
double half_life(double memory, const SiteModel& model);

/// The correlation of the scores of two series.
double score_correlation(const SiteModel& model, std::size_t first, std::size_t second);

/// The ways in which the model is known to fall short of this record.
std::vector<std::string> site_doubts(const FittedSite& fitted);

Json results_json(const FittedSite& fitted);

}  // namespace firmwatt
