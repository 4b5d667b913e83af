// Geometric Brownian motion, dP = μ P dt + σ P dW, in exact steps, for one plant or several.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/parameters/stress.hpp"
#include "engine/processes/basis.hpp"
#include "engine/processes/plants.hpp"
#include "engine/processes/process.hpp"
#include "kernels/math/numbers.hpp"

namespace firmwatt {
namespace {

/// The lower triangular factor of the plants' correlations, in their own order, so that a plant's
/// path depends on no plant after it. One that those before it determine has no column.
std::vector<double> triangular_factor(const Plants& plants) {
  const std::size_t count = plants.size();
  const std::vector<Basis::Vector> directions = plants.directions();
  std::vector<double> factor(count * count);
  Basis basis;
  for (std::size_t column = 0; column < count; ++column) {
    if (!basis.extend(directions[column])) continue;
    for (std::size_t row = column; row < count; ++row)
      factor[row * count + column] = Basis::dot(directions[row], basis.axes().back());
  }
  return factor;
}

template <typename T>
void tabulate_plants(const Parameters& p, ProcessTables<T>& tables) {
  struct Kept {
    std::vector<double> start;
    std::vector<double> drift;
    std::vector<T> loadings;
    std::vector<std::size_t> suppliers;
    std::vector<std::size_t> drawn;
  };
  const Plants plants = plants_of(p);
  const std::size_t count = plants.size();
  const std::vector<double> factor = triangular_factor(plants);
  const long double dt = static_cast<long double>(p.horizon) / p.steps;
  const auto kept = std::make_shared<Kept>();
  tables.lowest = HUGE_VAL;
  tables.highest = -HUGE_VAL;
  for (std::size_t i = 0; i < count; ++i) {
    const Plant& plant = plants.list[i];
    const long double sigma = plant.sigma;
    const long double start = std::log2(static_cast<long double>(plant.p0) / tables.unit);
    const long double drift = (plant.mu - sigma * sigma / 2) * dt * long_numbers::kLog2E;
    const long double volatility = sigma * std::sqrt(dt) * long_numbers::kLog2E;
    kept->start.push_back(static_cast<double>(start));
    kept->drift.push_back(static_cast<double>(drift));
    for (std::size_t j = 0; j < count; ++j)
      kept->loadings.push_back(static_cast<T>(volatility * factor[i * count + j]));
    if (factor[i * count + i] > 0) kept->drawn.push_back(i);
    const long double spread = kReachInSigmas * volatility;
    // start + drift * k + spread * √k is highest at this step, and the mean can be higher still.
    const long double peak =
        drift < 0 ? std::fmin(std::pow(spread / (2 * drift), 2), p.steps) : p.steps;
    const long double rise = std::fmax(drift * peak + spread * std::sqrt(peak),
                                       plant.mu * p.horizon * long_numbers::kLog2E);
    tables.highest = std::fmax(tables.highest, start + rise + std::log2(count));
    tables.lowest = std::min(
        tables.lowest, static_cast<double>(start + drift * p.steps - spread * std::sqrt(p.steps)));
  }
  kept->suppliers = plants.places(&Plant::supplies);
  tables.plan.motion = kernels::Motion::kPooled;
  tables.plan.plants = {count,       kept->start.data(), kept->drift.data(), kept->loadings.data(),
                        kept->drawn, kept->suppliers};
  tables.kept.push_back(kept);
}

template <typename T>
void tabulate_gbm(const Parameters& p, long double start, ProcessTables<T>& tables) {
  if (has_plants(p)) return tabulate_plants(p, tables);
  const long double sigma = p.sigma;
  const long double dt = static_cast<long double>(p.horizon) / p.steps;
  const long double drift = (p.mu - sigma * sigma / 2) * dt * long_numbers::kLog2E;
  const long double volatility = sigma * std::sqrt(dt) * long_numbers::kLog2E;
  tables.plan.volatility = static_cast<T>(volatility);
  // The mean can lie far above the paths, and the closed forms need it.
  long double reach = start + p.mu * p.horizon * long_numbers::kLog2E;
  for (std::size_t step = 0; step <= p.steps; ++step) {
    const long double trend = start + drift * step;
    tables.trend[step] = static_cast<T>(trend);
    reach = std::fmax(reach, trend + kReachInSigmas * volatility * std::sqrt(step));
  }
  tables.lowest =
      tables.trend[p.steps] - kReachInSigmas * tables.plan.volatility * std::sqrt(p.steps);
  tables.highest = reach;
}

/// A moment of several plants' sum is taken as that of the GBM which matches it at the start, or of
/// one plant alone if that is larger: far out, the most volatile plant makes the whole tail.
ProcessLaw gbm_law(const Parameters& p) {
  std::vector<Plant> parts{{"", p.p0, p.mu, p.sigma}};
  for (const Plant& plant : plants_of(p).list) {
    if (has_plants(p) && plant.supplies) parts.push_back(plant);
  }
  return {[parts](double theta, double hours) {
    Cumulant largest{-HUGE_VAL};
    for (const Plant& part : parts) {
      const Cumulant own = Cumulant::of_normal(
          theta, std::log(part.p0 / parts[0].p0) + (part.mu - part.sigma * part.sigma / 2) * hours,
          part.sigma * part.sigma * hours);
      if (own.value > largest.value) largest = own;
    }
    return largest;
  }};
}

bool is_gbm_random(const Parameters& p) {
  return p.plant_sigma.empty() ? p.sigma > 0 : std::ranges::max(p.plant_sigma) > 0;
}

std::string gbm_summary(const Parameters& p) {
  return fmt::format("drift {:g}/h, volatility {:g}/√h", p.mu, p.sigma);
}

}  // namespace

ProcessDescription describe_gbm() {
  return {tabulate_gbm, tabulate_gbm, gbm_law, gbm_summary, is_gbm_random};
}

}  // namespace firmwatt
