#include "engine/studies/allocate/frontier.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "engine/parameters/wording.hpp"
#include "engine/solver/solve.hpp"
#include "engine/studies/hedge/closed_forms.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

double highest_mean(const AllocationProblem& problem) {
  if (problem.form == Form::kBudget) return std::ranges::max(problem.means);
  long double sum = 0;
  for (const double mean : problem.means) sum += std::max(mean, 0.0);
  return static_cast<double>(sum);
}

Allocation solve_at(AllocationProblem& problem, double demand) {
  problem.demand = demand;
  return solve_allocation(problem);
}

/// Φ⁻¹, for a probability of at least a half.
double normal_score(double probability) {
  long double low = 0;
  long double high = 9;
  for (int i = 0; i < 64; ++i) {
    const long double middle = (low + high) / 2;
    (normal_cdf(-middle) > 1 - probability ? low : high) = middle;
  }
  return static_cast<double>(low);
}

/// The output that the mix exceeds with the probability whose normal score is given.
double firm_output(const Allocation& mix, double score) {
  return mix.mean - score * std::sqrt(std::max(mix.variance, 0.0));
}

/// By golden section, since the firm output is concave along the frontier.
double most_firm_output(AllocationProblem& problem, double score) {
  double low = solve_at(problem, 0).mean;
  double high = highest_mean(problem);
  const auto firm_at = [&](double mean) { return firm_output(solve_at(problem, mean), score); };
  const double at_ends = std::max(firm_at(low), firm_at(high));
  double inner = std::lerp(low, high, 1 / std::numbers::phi);
  double best = firm_at(inner);
  for (int i = 0; i < 30; ++i) {
    // `low` is the end far from the inner point, whichever side that is on.
    const double probe = std::lerp(low, inner, 1 / std::numbers::phi);
    if (const double firm = firm_at(probe); firm > best) {
      high = std::exchange(inner, probe);
      best = firm;
    } else {
      low = std::exchange(high, probe);
    }
  }
  return std::max(best, at_ends);
}

}  // namespace

std::vector<FrontierPoint> trace_frontier(AllocationProblem problem, std::uint64_t points) {
  if (points == 1) throw InputError(phrase("--frontier: 1 point is no curve; give at least 2"));
  std::vector<FrontierPoint> frontier;
  if (points == 0) return frontier;
  const double most = highest_mean(problem);
  const double least = std::clamp(solve_at(problem, 0).mean, 0.0, most);
  for (std::uint64_t i = 0; i < points; ++i) {
    const double demand =
        std::lerp(least, most, static_cast<double>(i) / static_cast<double>(points - 1));
    frontier.push_back({demand, solve_at(problem, demand).variance});
  }
  return frontier;
}

// The answer lies on the frontier, along which the firm output is concave in the mean. So secants
// from the left never pass the root, and one that does not rise shows that there is none.
Allocation solve_for_reliability(const AllocationProblem& problem, double reliability) {
  if (reliability < 0.5) {
    throw InputError(phrase(
        "--reliability: {} is less than meeting the demand on average gives; give at least 0.5",
        reliability));
  }
  const double score = normal_score(reliability);
  const double most = highest_mean(problem);
  AllocationProblem raised = problem;
  Allocation mix = solve_allocation(problem);
  for (double slope = 1; slope > 0;) {
    const double firm = firm_output(mix, score);
    if (firm >= problem.demand - 1e-12 * std::abs(mix.mean)) return mix;
    Allocation next = solve_at(raised, std::min(mix.mean + (problem.demand - firm) / slope, most));
    if (next.mean <= mix.mean) break;
    slope = (firm_output(next, score) - firm) / (next.mean - mix.mean);
    mix = std::move(next);
  }
  // Rounding can stall the last steps.
  if (firm_output(mix, score) >= problem.demand - 1e-9 * std::abs(mix.mean)) return mix;
  throw InputError(phrase(
      "--reliability: no weights meet a demand of {} with probability {}; the most that can be is "
      "{:.6g}, so lower one of the two",
      problem.demand, reliability, most_firm_output(raised, score)));
}

}  // namespace firmwatt
