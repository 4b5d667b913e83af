#include <algorithm>
#include <limits>
#include <utility>

#include "engine/solver/dense.hpp"
#include "engine/solver/optimum.hpp"

namespace firmwatt {
namespace {

constexpr double kNoCutoff = -std::numeric_limits<double>::infinity();

// Σ term(mean) / variance over the units that vary and whose mean is at least `cutoff`.
template <typename Term>
double sum_above(const CheckedProblem& problem, double cutoff, Term term) {
  std::vector<double> terms;
  for (std::size_t i = 0; i < problem.means.size(); ++i) {
    if (problem.variances[i] > 0 && problem.means[i] >= cutoff) {
      terms.push_back(term(problem.means[i]) / problem.variances[i]);
    }
  }
  return compensated_sum(terms);
}

// Has the sign of mean − demand for weights ∝ max(mean − cutoff, 0) / variance.
double surplus_at(const CheckedProblem& problem, double cutoff) {
  return sum_above(problem, cutoff,
                   [&](double mean) { return (mean - cutoff) * (mean - problem.demand); });
}

// Weights ∝ (mean − cutoff + depth) / variance from `cutoff` up. The firm (zero-variance) units
// whose mean is `cutoff` split `firm_share` evenly.
Optimum pour(const CheckedProblem& problem, double cutoff, double depth, double firm_share) {
  std::vector<double> weights(problem.means.size());
  std::vector<std::size_t> firm;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (problem.means[i] < cutoff) continue;
    if (problem.variances[i] > 0) {
      weights[i] = (problem.means[i] - cutoff + depth) / problem.variances[i];
    } else {
      firm.push_back(i);
    }
  }
  for (const std::size_t i : firm) weights[i] = firm_share / static_cast<double>(firm.size());
  const double total = compensated_sum(weights);
  for (double& weight : weights) weight /= total;
  return {std::move(weights), 1 / total};
}

Optimum share_in_proportion(std::vector<double> shares) {
  const double total = compensated_sum(shares);
  for (double& share : shares) share /= total;
  return {std::move(shares), 0};
}

Optimum fill_budget(const CheckedProblem& problem) {
  const std::size_t n = problem.means.size();
  const auto shortfall = [&](double mean) { return problem.demand - mean; };
  double best_firm = kNoCutoff;
  for (std::size_t i = 0; i < n; ++i) {
    if (problem.variances[i] == 0) best_firm = std::max(best_firm, problem.means[i]);
  }
  std::vector<double> shares(n);
  if (best_firm >= problem.demand) {
    for (std::size_t i = 0; i < n; ++i) {
      shares[i] = problem.variances[i] == 0 && problem.means[i] == best_firm ? 1 : 0;
    }
    return share_in_proportion(std::move(shares));
  }
  if (best_firm > kNoCutoff) {
    const double surplus = surplus_at(problem, best_firm);
    if (surplus >= 0) return pour(problem, best_firm, 0, surplus / shortfall(best_firm));
  } else if (sum_above(problem, kNoCutoff, shortfall) <= 0) {
    for (std::size_t i = 0; i < n; ++i) shares[i] = 1 / problem.variances[i];
    return share_in_proportion(std::move(shares));
  }

  // Find the lowest mean that gets weight, then how far below it the weights would reach 0. Keeping
  // the two apart preserves that unit's weight however small its variance is.
  std::vector<double> cutoffs;
  for (const double mean : problem.means) {
    if (mean > best_firm && mean < problem.demand) cutoffs.push_back(mean);
  }
  std::sort(cutoffs.begin(), cutoffs.end());
  const auto lowest = std::partition_point(cutoffs.begin(), cutoffs.end(), [&](double cutoff) {
    return surplus_at(problem, cutoff) < 0;
  });
  const double gap = *lowest - (lowest == cutoffs.begin() ? best_firm : *(lowest - 1));
  const double surplus = surplus_at(problem, *lowest);
  const double dilution = sum_above(problem, *lowest, shortfall);
  const double depth = dilution > 0 ? std::min(gap, surplus / dilution) : gap;
  return pour(problem, *lowest, surplus > 0 ? depth : 0, 0);
}

// Firm units go first; the others get min(1, price · mean / variance).
Optimum fill_box(const CheckedProblem& problem) {
  const std::vector<double>& means = problem.means;
  Optimum optimum{std::vector<double>(means.size()), 0};
  if (problem.demand <= 0) return optimum;
  const auto full_price = [&](std::size_t i) { return problem.variances[i] / means[i]; };
  std::vector<std::size_t> useful;
  std::vector<double> prices;
  for (std::size_t i = 0; i < means.size(); ++i) {
    if (means[i] <= 0) continue;
    useful.push_back(i);
    prices.push_back(full_price(i));
  }
  std::sort(prices.begin(), prices.end());
  // The output of the units that fill below `price`, and the others' output per unit of price.
  const auto supply = [&](double price) {
    std::vector<double> full;
    std::vector<double> rising;
    for (const std::size_t i : useful) {
      if (full_price(i) < price || problem.variances[i] == 0) {
        full.push_back(means[i]);
      } else {
        rising.push_back(means[i] / full_price(i));
      }
    }
    return std::pair(compensated_sum(full), compensated_sum(rising));
  };
  const double ceiling = *std::partition_point(prices.begin(), prices.end() - 1, [&](double price) {
    const auto [full, rising] = supply(price);
    return full + price * rising < problem.demand;
  });
  const auto [full, rising] = supply(ceiling);
  const double price = ceiling > 0 ? std::clamp((problem.demand - full) / rising, 0.0, ceiling) : 0;
  for (const std::size_t i : useful) {
    const double share = problem.variances[i] == 0 ? problem.demand / full : price / full_price(i);
    optimum.weights[i] = full_price(i) < ceiling ? 1 : std::min(1.0, share);
  }
  optimum.demand_multiplier = price;
  return optimum;
}

}  // namespace

Optimum fill_water(const CheckedProblem& problem) {
  return problem.form == Form::kBudget ? fill_budget(problem) : fill_box(problem);
}

}  // namespace firmwatt
