// Fits the site model to a record.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "analysis/fit/gbm_fit.hpp"
#include "analysis/site/timeline.hpp"

namespace firmwatt {

inline constexpr double kFewestSiteDays = 14;

/// Throws InputError if the record is too short, or cannot be described by the model.
SiteModel fit_site_model(const SiteRecord& record);

/// The GBM of the total generation, for the controllers of hedge and reserve to believe. Empty if
/// too few readings are above the floor.
std::optional<Gbm> believed_gbm(const SiteRecord& record);

// The stages of the site's fit.

/// A series' readings that are not missing, in kW and not below 0.
struct PlacedReading {
  std::int64_t tick;
  std::size_t row;  ///< The model's.
  double power;
};

/// Those of each of the record's series.
std::vector<std::vector<PlacedReading>> placed_readings(const SiteRecord& record,
                                                        const Timeline& timeline);

/// Sets the peak and the mean of a series, and finds whether one that is no load is solar.
void fit_kind(SiteModel& model, std::size_t index, std::span<const PlacedReading> readings);

/// The first envelope leaves out the days around each one, so that the tables show how far a day
/// strays from an envelope that has not seen it. The last takes them in.
void fit_first_envelope(SiteModel& model, std::size_t index,
                        std::span<const PlacedReading> readings, const Timeline& timeline);
void fit_last_envelope(SiteModel& model, std::size_t index, std::span<const PlacedReading> readings,
                       const Timeline& timeline);

/// Runs the three stages below for every series, against the first envelopes.
void fit_weather(SiteModel& model, std::span<const std::vector<PlacedReading>> readings,
                 const Timeline& timeline);

/// Sets the tables and the daily harmonics of a series. Returns how many days each table rests on.
double fit_shape(SiteModel& model, std::size_t index, std::span<const PlacedReading> readings,
                 const Timeline& timeline);

/// Sets the persistence of every series, and the correlations between them.
void fit_persistence(SiteModel& model, std::span<const std::vector<PlacedReading>> readings,
                     std::span<const double> table_days);

/// Makes the tables again, for the heavier tails that calm and rough spells give the scores.
void fit_last_tables(SiteModel& model, std::size_t index, std::span<const PlacedReading> readings,
                     const Timeline& timeline);

/// To so many decimals, so that a config is short and holds the very model that was fitted.
double rounded_to(double value, int decimals);

}  // namespace firmwatt
