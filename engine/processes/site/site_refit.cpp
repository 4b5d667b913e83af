#include "engine/processes/site/site_refit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

namespace firmwatt {
namespace {

/// Those at the scores 0, ±0.5, ±1, ±1.5, ±2, ±3 and ±4. A table's change is linear between them.
constexpr std::array<std::size_t, 13> kRefitKnots{0, 8, 16, 20, 24, 28, 32, 36, 40, 44, 48, 56, 64};
static_assert(kRefitKnots.back() + 1 == kernels::kSiteKnots);

/// The numbers of a series that a row holds as they are.
template <typename Series>
auto refitted_numbers(Series& one) {
  auto& weather = one.persistence;
  std::vector numbers{&weather.slow,       &weather.fast,       &weather.smoothing,
                      &weather.slow_width, &weather.fast_width, &one.spread};
  for (auto& term : one.harmonics) numbers.push_back(&term);
  return numbers;
}

void change_table(std::span<double> table, std::span<const double> changes) {
  double least = 0;
  for (std::size_t knot = 0, piece = 0; knot < table.size(); ++knot) {
    if (knot > kRefitKnots[piece + 1]) ++piece;
    const double share = static_cast<double>(knot - kRefitKnots[piece]) /
                         static_cast<double>(kRefitKnots[piece + 1] - kRefitKnots[piece]);
    const double change = changes[piece] + share * (changes[piece + 1] - changes[piece]);
    least = table[knot] = std::clamp(table[knot] + change, least, kMostShare);
  }
}

}  // namespace

std::vector<double> site_refit_row(const SiteModel& original, const SiteModel& refit) {
  constexpr double kPerShare = 1e4;
  std::vector<double> row = refit.correlation;
  for (std::size_t i = 0; i < refit.series.size(); ++i) {
    for (const double* number : refitted_numbers(refit.series[i])) row.push_back(*number);
    const std::vector<double>& tables = refit.series[i].tables;
    for (std::size_t first = 0; first < tables.size(); first += kernels::kSiteKnots) {
      for (const std::size_t knot : kRefitKnots) {
        const double change = tables[first + knot] - original.series[i].tables[first + knot];
        row.push_back(std::round(change * kPerShare) / kPerShare + 0.0);
      }
    }
  }
  return row;
}

void add_site_model_error(std::span<double> shifts, double energy) {
  constexpr double kRelativeError = 0.03;
  for (std::size_t i = 0; i < shifts.size(); ++i)
    shifts[i] += (i % 2 == 0 ? kRelativeError : -kRelativeError) * energy;
}

std::size_t site_refits_held(std::span<const double> stored) {
  const SiteModel model = SiteModel::decode(stored);
  return (stored.size() - model.encoded().size()) / site_refit_row(model, model).size();
}

SiteModel refitted_site_model(std::span<const double> stored, std::size_t row) {
  SiteModel model = SiteModel::decode(stored);
  if (row == 0) return model;
  const double* next =
      &stored[model.encoded().size() + (row - 1) * site_refit_row(model, model).size()];
  for (double& correlation : model.correlation) correlation = *next++;
  for (SiteSeries& one : model.series) {
    for (double* number : refitted_numbers(one)) *number = *next++;
    for (std::span<double> rest = one.tables; !rest.empty();
         rest = rest.subspan(kernels::kSiteKnots), next += kRefitKnots.size())
      change_table(rest.first(kernels::kSiteKnots), {next, kRefitKnots.size()});
  }
  model.prepare();
  return model;
}

}  // namespace firmwatt
