#include "engine/studies/hedge/plants/pool.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <memory>
#include <numeric>

#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/basis.hpp"
#include "engine/processes/generation.hpp"
#include "engine/processes/plants.hpp"
#include "engine/studies/hedge/hedge.hpp"
#include "engine/studies/hedge/plants/basket.hpp"
#include "engine/studies/hedge/plants/mixture.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// A twin has its plant's p0, μ and σ. Its noise is the plant's times `correlation`, plus some that
/// no plant shares, so that the twins are correlated with each other as their plants are.
Plants with_twins(const Plants& plants, double correlation) {
  std::vector<std::size_t> copied(plants.size());
  std::iota(copied.begin(), copied.end(), 0);
  std::ranges::copy(plants.places(&Plant::has_units), std::back_inserter(copied));
  Plants all = plants.only(copied);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const bool is_twin = i >= plants.size();
    Plant& plant = all.list[i];
    plant.has_units = is_twin;
    plant.supplies = plant.supplies && !is_twin;
    while (is_twin && std::ranges::count(all.list, plant.name, &Plant::name) > 1)
      plant.name += "_twin";
    for (std::size_t j = 0; j < all.size(); ++j) {
      if (is_twin != (j >= plants.size())) all.correlations[i * all.size() + j] *= correlation;
    }
  }
  // A plant that only lent its units is left with no role.
  std::vector<std::size_t> kept;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (all.list[i].supplies || all.list[i].has_units) kept.push_back(i);
  }
  return all.only(kept);
}

std::vector<std::size_t> exchanged_plants(const Parameters& p, const Plants& plants) {
  if (p.policy == Policy::kStatic) return {};
  return plants.places(&Plant::has_units);
}

/// The plan's proxies. A supplier with units stands for itself. Another is regressed on the
/// exchanged plants, which gives the exposures of least variance. If some of those are determined
/// by the ones before them, the earlier ones take it all.
std::vector<double> proxy_table(const Plants& plants, const std::vector<std::size_t>& exchanged) {
  const std::vector<Basis::Vector> directions = plants.directions();
  Basis basis;
  std::vector<std::size_t> used;
  for (std::size_t h = 0; h < exchanged.size(); ++h) {
    if (plants.list[exchanged[h]].sigma > 0 && basis.extend(directions[exchanged[h]]))
      used.push_back(h);
  }
  const std::vector<std::size_t> suppliers = plants.places(&Plant::supplies);
  std::vector<double> table(exchanged.size() * suppliers.size());
  for (std::size_t s = 0; s < suppliers.size(); ++s) {
    const auto own = std::ranges::find(exchanged, suppliers[s]);
    if (own != exchanged.end()) {
      table[(own - exchanged.begin()) * suppliers.size() + s] = 1;
      continue;
    }
    // Back substitution: of the plants that are left, only the last has a part along its axis.
    Basis::Vector rest = directions[suppliers[s]];
    for (std::size_t k = used.size(); k-- > 0;) {
      const std::size_t proxy = exchanged[used[k]];
      const double share =
          Basis::dot(rest, basis.axes()[k]) / Basis::dot(directions[proxy], basis.axes()[k]);
      for (std::size_t i = 0; i < rest.size(); ++i) rest[i] -= share * directions[proxy][i];
      table[used[k] * suppliers.size() + s] =
          share * plants.list[suppliers[s]].sigma / plants.list[proxy].sigma;
    }
  }
  return table;
}

/// What the policy sells of each supplier's power at the start, if each has units.
std::vector<double> power_sold(const Basket& basket) {
  const Mixture mixture(basket);
  std::vector<double> sold(basket.powers.size());
  for (std::size_t k = 0; k < mixture.chances().size(); ++k) {
    const Basket part = mixture.part(k);
    const LeadingFactor factor = leading_factor(part);
    for (std::size_t i = 0; i < sold.size(); ++i)
      sold[i] +=
          mixture.chances()[k] * part.powers[i] * quick_cdf(factor.score - factor.loadings[i]);
  }
  return sold;
}

/// Theorem 1's portfolio for one supplier and its share of the demand.
long double portfolio_alone(const Parameters& p, const Plant& plant) {
  const long double width = plant.sigma * std::sqrt(static_cast<long double>(p.horizon));
  return holding(Contract::kDeficit, static_cast<long double>(p.p0) / p.demand, width).portfolio *
         (plant.p0 / p.p0);
}

}  // namespace

Parameters hedged_plants(const Parameters& given) {
  if (!has_plants(given) && given.unit_correlation == 1) return given;
  const Plants plants = shared_plants(given);
  Parameters p = pooled(
      given, given.unit_correlation == 1 ? plants : with_twins(plants, given.unit_correlation));
  p.unit_correlation = 1;
  if (p.believed) p.believed = std::make_shared<const Parameters>(hedged_plants(*p.believed));
  if (!has_plants(p)) return p;
  refuse_with_plants(p.contract == Contract::kFull, phrase("--contract full"));
  refuse_with_plants(p.policy == Policy::kWhalleyWilmott, phrase("--policy whalley-wilmott"));
  refuse_with_plants(p.policy == Policy::kTable, phrase("--holdings, or --policy table"));
  refuse_with_plants(p.policy_sigma.has_value(), phrase("--policy-sigma"));
  refuse_with_plants(p.whole_blocks, phrase("--whole-blocks"));
  refuse_with_plants(p.band > 0, phrase("--band"));
  refuse_with_plants(p.importance, phrase("--importance"));
  return p;
}

PoolStart pool_start(const Parameters& p) {
  if (p.believed) return pool_start(*p.believed);
  const Plants plants = plants_of(p);
  const std::vector<std::size_t> exchanged = exchanged_plants(p, plants);
  const Basket basket = basket_of(plants, p.demand, p.horizon);
  const std::size_t suppliers = basket.powers.size();
  const BasketValue found = basket_value(basket);
  const long double power = static_cast<long double>(p.p0) / p.demand;
  // The closed form has more digits.
  const long double value =
      suppliers == 1 ? portfolio_alone(p, plants.list[plants.places(&Plant::supplies)[0]])
                     : found.value;
  PoolStart start{{value - payoff(p.contract, power), value, 0, value},
                  found.std_error,
                  std::vector<double>(plants.size())};
  const std::vector<double> sold = power_sold(basket);
  const std::vector<double> proxies = proxy_table(plants, exchanged);
  long double exchangeable = 0;
  for (std::size_t h = 0; h < exchanged.size(); ++h) {
    double exposure = 0;
    for (std::size_t s = 0; s < suppliers; ++s) exposure += proxies[h * suppliers + s] * sold[s];
    const double own_power = plants.list[exchanged[h]].p0 / p.demand;
    start.units[exchanged[h]] = 0 - exposure / own_power;
    start.holding.battery_power += exposure;
    exchangeable += own_power;
  }
  if (const long double excess = start.holding.battery_power - battery_limit(p); excess > 0) {
    if (exchanged.empty()) {
      throw InputError(phrase(
          "--battery-power: with no units to exchange, the battery is the whole portfolio of "
          "{:.6g} kW; give at least that",
          static_cast<double>(value) * p.demand));
    }
    for (const std::size_t i : exchanged)
      start.units[i] += static_cast<double>(excess / exchangeable);
    start.holding.battery_power -= excess;
  }
  start.holding.generation_units = (value - start.holding.battery_power) / power;
  return start;
}

void describe_pool(const Parameters& p, HedgeResult& result) {
  const PoolStart start = pool_start(p);
  HedgeResult::Pooling& pooling = result.pooling.emplace(HedgeResult::Pooling());
  for (const Plant& plant : plants_of(p).list) {
    const double alone =
        plant.supplies ? static_cast<double>(portfolio_alone(p, plant) * p.demand) : 0;
    result.plants.push_back({plant.name, start.units[result.plants.size()], alone});
    pooling.portfolio_alone += alone;
  }
  pooling.quadrature_error = start.value_error * p.demand;
  // Three standard errors should lie within the fourth digit.
  constexpr double kAccuracy = 1e-4;
  if (3 * pooling.quadrature_error <= kAccuracy * result.initial.portfolio) return;
  result.warnings.push_back(fmt::format(
      "with these plants initial_portfolio is known only to about {:.1g} kW, which shifts every "
      "error and the buffer alike, but not the committed power",
      3 * pooling.quadrature_error));
}

template <typename T>
PoolTables<T>::PoolTables(const Parameters& p) {
  const Plants plants = plants_of(beliefs(p));
  const std::vector<std::size_t> suppliers = plants.places(&Plant::supplies);
  exchanged_ = exchanged_plants(p, plants);
  const Mixture mixture(basket_of(plants, p.demand, p.horizon));
  chances_.assign(mixture.chances().begin(), mixture.chances().end());
  double largest = 0;
  for (const std::size_t i : suppliers) largest = std::max(largest, plants.covariance(i, i));
  const Basket part = mixture.part(0);
  for (const Basis::Vector& one : part.spreads) {
    for (const Basis::Vector& other : part.spreads) {
      covariance_.push_back(
          static_cast<T>(largest > 0 ? Basis::dot(one, other) / (largest * p.horizon) : 0));
    }
  }
  for (std::size_t k = 0; k < chances_.size(); ++k) {
    for (const double shift : leading_factor(mixture.part(k)).shifts)
      first_shifts_.push_back(static_cast<T>(shift));
  }
  double tabulated_share = HUGE_VAL;
  for (std::uint64_t left = p.steps; left > 0; --left) {
    const double hours = time_at(p, left);
    width_.push_back(
        static_cast<T>(std::fmax(std::sqrt(largest * hours), kernels::kNarrowestWidth)));
    inverse_width_.push_back(1 / width_.back());
    if (chances_.size() == 1) continue;
    // Steps whose spreads differ by under 0.1% share their means, which bounds the table's size.
    if (const double share = std::sqrt(hours / p.horizon); share < 0.999 * tabulated_share) {
      tabulated_share = share;
      for (const double mean : mixture.means(share)) means_.push_back(static_cast<T>(mean));
    }
    mean_starts_.push_back(static_cast<std::uint32_t>(means_.size() - first_shifts_.size()));
  }
  if (exchanged_ != suppliers) {
    for (const double share : proxy_table(plants, exchanged_))
      proxies_.push_back(static_cast<T>(share));
  }
  // The weights move at least so many times along a path, if it has the steps for that.
  constexpr std::uint64_t kFewestMoves = 32;
  const std::uint64_t steps_on_weights = std::bit_floor(
      std::clamp<std::uint64_t>(p.steps / kFewestMoves, 1, kernels::kMostStepsOnWeights));
  plan_ = {exchanged_,
           covariance_.data(),
           width_.data(),
           inverse_width_.data(),
           chances_,
           first_shifts_.data(),
           means_.data(),
           mean_starts_.data(),
           steps_on_weights,
           proxies_.empty() ? nullptr : proxies_.data(),
           width_.front() <= kernels::kWidestShortTail};
}

template class PoolTables<float>;
template class PoolTables<double>;

}  // namespace firmwatt
