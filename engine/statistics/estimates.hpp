// Estimates, each with the standard error and 95% interval that are right for it.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "engine/statistics/tally.hpp"
#include "firmwatt/results.hpp"

namespace firmwatt {

inline constexpr double kZ95 = 1.959963984540054;
/// A quantile's interval closes once -ln(0.025) independent values are expected beyond it.
inline constexpr double kFewestBeyond = 3.7;

/// What Student's t exceeds with the chance `tail`.
double student_quantile(double freedom, double tail);

/// The standard errors on each side of a 95% interval, for a mean of `count` values, at least 2.
double student_95(std::uint64_t count);

/// 1 - reliability, as the probability of a quantile.
double uncovered_share(double reliability);

/// The estimate of a figure that is known without error.
inline Estimate certain(std::optional<double> value) { return {value, 0.0, {value, value}}; }

Estimate estimate_mean(const Tally& tally);

/// The mean of a random figure that lies in [low, high]. If every path gave the same value, the
/// interval allows for the share of paths that could differ and yet not have been seen. Equal
/// limits stand for a figure that cannot differ, or for limits that are not known.
Estimate estimate_bounded_mean(const Tally& tally, double low, double high);

/// These two need a tally of 4 moments.
Estimate estimate_variance(const Tally& tally);
Estimate estimate_std(const Tally& tally);

/// These two need a tally of 8 moments.
Estimate estimate_skewness(const Tally& tally);
Estimate estimate_excess_kurtosis(const Tally& tally);

/// `design_effect` is the variance of `events`, over what it would be with independent trials.
Estimate estimate_probability(std::uint64_t events, std::uint64_t trials, double design_effect = 1);
/// The chance of the tally's event, and that of its absence.
Estimate estimate_probability(const Tally& tally);
Estimate estimate_complement(const Tally& tally);

/// The mean of a figure that is never negative and mostly 0, such as a weighted rare event.
Estimate estimate_positive_mean(const Tally& tally);

/// The mean of `figure`, less what a control of known mean explains of its error. `sum` tallies
/// the figure plus the control. Empty if the sample is too small or too plain for the regression.
std::optional<Estimate> estimate_controlled_mean(const Tally& figure, const Tally& control,
                                                 const Tally& sum, long double control_mean);

/// The highest rank, among so many independent values, whose value lies above the quantile at most
/// 2.5% of the time; 0 if none does.
std::uint64_t lower_rank(std::uint64_t count, double probability);

Estimate estimate_quantile(std::span<const Sketch::Bin> bins, double probability);

/// The least amount that makes up for a figure below 0 on a share `reliability` of paths. The
/// bins count the figure in multiples of `unit`.
Estimate estimate_cover(std::span<const Sketch::Bin> bins, double unit, double reliability,
                        bool is_random);

/// The same from the quantile at 1 - reliability.
Estimate cover_of(const Estimate& quantile, double unit, bool is_random);
/// A cover that has reached the `most` that any path can need, within a relative `rounding`, has an
/// upper end even if its paths are too few to give it one.
Estimate closed_at(Estimate cover, double most, double rounding);

/// The estimate of factor * x + offset.
Estimate scaled(Estimate x, double factor, double offset = 0);

}  // namespace firmwatt
