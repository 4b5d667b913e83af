#include "analysis/fit/plants_fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

#include "analysis/fit/block_length.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/refits.hpp"
#include "engine/statistics/estimates.hpp"
#include "firmwatt/errors.hpp"
#include "kernels/plans.hpp"

namespace firmwatt {
namespace {

/// For each plant, its returns over the same spans of time.
using JointReturns = std::vector<std::vector<double>>;

/// Over runs of so many consecutive steps, which do not overlap, and in which all are above their
/// floors.
JointReturns joint_returns(const MeasuredFile& file, const PlantsFit& fit, std::size_t steps) {
  JointReturns returns(file.columns.size());
  std::size_t run = 0;
  for (std::size_t row = 1; row < file.columns[0].values.size(); ++row) {
    bool is_common = true;
    for (std::size_t i = 0; i < returns.size(); ++i)
      is_common = is_common && ends_return(file.columns[i], row, fit.plants[i].floor);
    run = is_common ? run + 1 : 0;
    if (run < steps) continue;
    run = 0;
    for (std::size_t i = 0; i < returns.size(); ++i) {
      const std::vector<double>& values = file.columns[i].values;
      returns[i].push_back(std::log(values[row] / values[row - steps]));
    }
  }
  return returns;
}

/// Pearson's. Its error is that of the mean of its influence function, and so allows for heavy
/// tails and dependence. Returns that do not vary have a correlation of 0.
Estimate sample_correlation(std::span<const double> a, std::span<const double> b) {
  const RunningMoments first = moments_of(a);
  const RunningMoments second = moments_of(b);
  if (!(first.squares > 0 && second.squares > 0)) return certain(0);
  const auto count = static_cast<double>(a.size());
  const auto score = [count](double value, const RunningMoments& of) {
    return (value - of.mean) / std::sqrt(of.squares / count);
  };
  double correlation = 0;
  for (std::size_t i = 0; i < a.size(); ++i)
    correlation += score(a[i], first) * score(b[i], second) / count;
  std::vector<double> terms(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double x = score(a[i], first);
    const double y = score(b[i], second);
    terms[i] = correlation + x * y - correlation * (x * x + y * y) / 2;
  }
  Estimate estimate = sample_mean(terms);
  estimate.value = correlation;
  for (std::optional<double>* part : {&estimate.value, &estimate.ci95[0], &estimate.ci95[1]}) {
    if (*part) **part = std::clamp(**part, -1.0, 1.0);
  }
  return estimate;
}

/// Weather reaches distant plants at different times, so they agree more over hours than from one
/// reading to the next. A GBM has one correlation for all spans, and would overstate pooling.
std::optional<std::string> doubt_of_longer_spans(const MeasuredFile& file, const PlantsFit& fit) {
  constexpr std::size_t kFewestSpans = 30;
  constexpr double kLeastRise = 0.1;
  // A few hours, unless the record is too short or too broken for that.
  auto steps = static_cast<std::size_t>(std::max(file.columns[0].steps_in(4), 4.0));
  JointReturns returns = joint_returns(file, fit, steps);
  while (returns[0].size() < kFewestSpans && steps >= 4)
    returns = joint_returns(file, fit, steps /= 2);
  if (returns[0].size() < kFewestSpans) return std::nullopt;
  std::optional<std::string> doubt;
  double largest = kLeastRise;
  for (std::size_t i = 0; i < returns.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const double fitted = *fit.correlations[i * returns.size() + j].value;
      const Estimate longer = sample_correlation(returns[i], returns[j]);
      const double rise = *longer.value - fitted;
      if (rise <= std::max(largest, 3 * longer.std_error.value_or(1))) continue;
      largest = rise;
      doubt = phrase(
          "{} and {} have a correlation of {:.2f} over one step, but {:.2f} over {:.3g} h, so "
          "these plants gain less from pooling than the fit says; try the higher figure as "
          "--correlation",
          quote_cell(fit.names[j]), quote_cell(fit.names[i]), fitted, *longer.value,
          static_cast<double>(steps) * file.columns[0].step_hours());
    }
  }
  return doubt;
}

/// Overwrites the drifts, the volatilities and the correlations in `values` with those of the
/// returns that end at these rows. What has too few returns there stays as it is.
std::vector<double> plants_fitted_at(const MeasuredFile& file, const PlantsFit& fit,
                                     std::span<const std::size_t> rows,
                                     std::vector<double> values) {
  const std::size_t count = fit.plants.size();
  JointReturns own(count);
  JointReturns common(count);
  for (const std::size_t row : rows) {
    std::size_t present = 0;
    for (std::size_t i = 0; i < count; ++i) {
      if (!ends_return(file.columns[i], row, fit.plants[i].floor)) continue;
      own[i].push_back(log_return(file.columns[i], row));
      ++present;
    }
    for (std::size_t i = 0; i < count && present == count; ++i) common[i].push_back(own[i].back());
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (own[i].size() < 2) continue;
    const GbmFit gbm = fit_gbm(own[i], file.columns[i].step_hours());
    values[i] = gbm.mu.value.value();
    values[count + i] = gbm.sigma.value.value();
    for (std::size_t j = 0; j < i && common[0].size() >= 2; ++j) {
      values[(2 + i) * count + j] = values[(2 + j) * count + i] =
          sample_correlation(common[i], common[j]).value.value();
    }
  }
  return values;
}

}  // namespace

PlantsFit fit_plants(const MeasuredFile& file, Floor floor) {
  const std::size_t count = file.columns.size();
  if (count > kernels::kMostPlants) {
    throw InputError(
        phrase("--columns: {} plants are too many; give at most {}", count, kernels::kMostPlants));
  }
  PlantsFit fit;
  for (std::size_t i = 0; i < count; ++i) {
    const std::string& name = file.series.columns[i].title;
    if (std::ranges::count(fit.names, name) > 0)
      throw InputError(phrase("--columns: {} is given twice; give it once", quote_cell(name)));
    fit.names.push_back(name);
    try {
      fit.plants.push_back(fit_readings(file.columns[i], floor));
    } catch (const InputError& error) {
      throw InputError(fmt::format("column {}: {}", quote_cell(name), error.what()));
    }
  }
  const JointReturns returns = joint_returns(file, fit, 1);
  fit.common_returns = returns[0].size();
  // With fewer, the matrix would be singular by chance.
  const std::size_t fewest = std::max<std::size_t>(count + 2, 10);
  if (fit.common_returns < fewest) {
    throw InputError(phrase(
        "the columns are all above their floors in only {} steps, and their correlations need {}; "
        "give fewer columns, more rows or a lower --floor",
        fit.common_returns, fewest));
  }
  fit.correlations.assign(count * count, certain(1));
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      fit.correlations[i * count + j] = fit.correlations[j * count + i] =
          sample_correlation(returns[i], returns[j]);
    }
    const Diagnostics& found = fit.plants[i].diagnostics;
    if (found.trust != Trust::kGood)
      fit.warnings.push_back(fmt::format("{}: {}", quote_cell(fit.names[i]), found.verdict));
  }
  if (const auto doubt = doubt_of_longer_spans(file, fit)) fit.warnings.push_back(*doubt);
  return fit;
}

Refits refit_plants(const MeasuredFile& file, const PlantsFit& fit, std::size_t count,
                    const Execution& execution) {
  const std::size_t plants = fit.plants.size();
  std::vector<double> original;
  original.reserve((2 + plants) * plants);
  for (const FitResult& plant : fit.plants) original.push_back(plant.gbm.mu.value.value());
  for (const FitResult& plant : fit.plants) original.push_back(plant.gbm.sigma.value.value());
  for (const Estimate& one : fit.correlations) original.push_back(one.value.value());
  std::size_t block = 1;
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < plants; ++i) {
    const Returns returns = log_returns(file.columns[i], fit.plants[i].floor);
    block = std::max(block, bootstrap_block_steps(returns));
    rows.insert(rows.end(), returns.rows.begin(), returns.rows.end());
  }
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  return make_refits({"plant_mu", "plant_sigma", "plant_correlations"}, original, count, execution,
                     [&](std::size_t refit) {
                       std::vector<std::size_t> chosen =
                           resampled_places(rows.size(), block, refit);
                       for (std::size_t& place : chosen) place = rows[place];
                       return plants_fitted_at(file, fit, chosen, original);
                     });
}

}  // namespace firmwatt
