// Block principal pivoting (Júdice and Pires, 1994): solve with the free units unbounded, then hold
// all that pass a bound and free all whose multiplier has the wrong sign. It takes few rounds but
// may cycle.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/solver/bordered_factor.hpp"
#include "engine/solver/box_descent.hpp"
#include "engine/solver/dense.hpp"
#include "engine/solver/optimum.hpp"

namespace firmwatt {
namespace {

constexpr int kMostStalledRounds = 3;
constexpr int kFirstDescentSteps = 8;
constexpr int kMostDescentSteps = 512;
constexpr int kMostRefinements = 6;
constexpr double kPivotNoise = 1e-15;  // Of a weight or slope, relative to the spread.

class BlockPivoting {
 public:
  BlockPivoting(const CheckedProblem& problem, BorderedFactor& factor)
      : problem_(problem),
        n_(problem.means.size()),
        budget_(problem.form == Form::kBudget),
        factor_(factor),
        scales_(unit_scales(problem)),
        outputs_(problem.means),
        weights_(n_),
        gradient_(n_),
        free_(n_, 1),
        last_row_(n_) {
    if (budget_) {
      for (double& output : outputs_) output -= problem.demand;
    }
    std::iota(last_row_.begin(), last_row_.end(), std::size_t{0});
  }

  // Frees the units that `guess` has between their bounds, and holds the others where it has them.
  bool start_from(const std::vector<double>& guess) {
    weights_ = guess;
    std::vector<std::size_t> changing;
    for (std::size_t i = 0; i < n_; ++i) {
      if ((guess[i] > 0 && guess[i] < 1) != (free_[i] != 0)) changing.push_back(i);
    }
    return exchange(changing);
  }

  // Gives up once the count of units that violate the KKT conditions has failed a few times to
  // reach a new low.
  std::optional<Optimum> run() {
    std::size_t fewest = n_ + 1;
    for (int stalled = 0; solve_free_units();) {
      std::vector<std::size_t> wrong = wrong_units();
      if (wrong.empty()) {
        if (!refine()) break;
        wrong = wrong_units();
      }
      if (wrong.empty()) return optimum();
      stalled += wrong.size() < fewest ? 0 : 1;
      fewest = std::min(fewest, wrong.size());
      if (stalled > kMostStalledRounds || !exchange(wrong)) break;
    }
    return std::nullopt;
  }

 private:
  static constexpr std::size_t kNone = BorderedFactor::kNoUnit;

  [[nodiscard]] Optimum optimum() const {
    Optimum found{weights_, price_};
    for (double& weight : found.weights) weight = std::clamp(weight, 0.0, 1.0);
    drop_negligible_weights(problem_, found.weights);
    return found;
  }

  // Extends `column` to the factor's new rows, with value(unit) in those of units.
  template <typename Value>
  void extend_column(std::vector<double>& column, Value value) const {
    const std::size_t done = column.size();
    column.resize(factor_.size());
    for (std::size_t row = done; row < column.size(); ++row) {
      if (factor_.units()[row] != kNone) column[row] = value(factor_.units()[row]);
    }
    factor_.forward(column, done);
  }

  [[nodiscard]] double slope(std::size_t unit) const {
    return gradient_[unit] - budget_price_ - price_ * outputs_[unit];
  }

  [[nodiscard]] double spread() const {
    double sum = 0;
    for (std::size_t i = 0; i < n_; ++i) sum += scales_[i] * std::abs(weights_[i]);
    return sum;
  }

  void update_gradient() { multiply_symmetric(problem_.covariance, weights_, gradient_); }

  // A Newton step for the free weights and both multipliers, given L⁻¹ times the negated slopes.
  // Returns its length in deviations, or NaN if the free units cannot meet the constraints.
  double newton_step(std::vector<double> step) {
    const auto product = [&](const auto& a, const auto& b) {
      return factor_.inverse_product(a, b);
    };
    double shortfall = (budget_ ? 0 : problem_.demand) -
                       dot_product(outputs_.data(), weights_.data(), n_) -
                       product(output_column_, step);
    double response = product(output_column_, output_column_);
    double budget_change = 0;
    double coupling = 0;
    if (budget_) {
      const double ones = product(budget_column_, budget_column_);
      const double cross = product(budget_column_, output_column_);
      budget_change = (1 - compensated_sum(weights_) - product(budget_column_, step)) / ones;
      coupling = cross / ones;
      shortfall -= cross * budget_change;
      response -= cross * coupling;
    }
    const bool slack = shortfall + price_ * response <= 0;
    if (!slack && !(response > 0)) return NAN;
    const double price_change = slack ? -price_ : shortfall / response;
    budget_change -= coupling * price_change;
    price_ += price_change;
    budget_price_ += budget_change;
    for (std::size_t row = 0; row < step.size(); ++row) {
      step[row] += price_change * output_column_[row];
      if (budget_) step[row] += budget_change * budget_column_[row];
    }
    factor_.backward(step);
    double length = 0;
    for (std::size_t row = 0; row < step.size(); ++row) {
      const std::size_t unit = factor_.units()[row];
      if (unit == kNone || free_[unit] == 0) continue;
      weights_[unit] += step[row];
      length += scales_[unit] * std::abs(step[row]);
    }
    return length;
  }

  [[nodiscard]] std::vector<double> descent() const {
    std::vector<double> column;
    extend_column(column, [&](std::size_t unit) { return free_[unit] != 0 ? -slope(unit) : 0; });
    return column;
  }

  // Leaves the gradient right for the held units only.
  bool solve_free_units() {
    extend_column(output_column_, [&](std::size_t unit) { return outputs_[unit]; });
    if (budget_) extend_column(budget_column_, [](std::size_t) { return 1.0; });
    budget_price_ = price_ = 0;
    std::size_t held = 0;
    bool any_full = false;
    for (std::size_t i = 0; i < n_; ++i) {
      if (free_[i] != 0) weights_[i] = 0;
      held += free_[i] == 0 ? 1 : 0;
      any_full = any_full || weights_[i] > 0;
    }
    if (any_full) update_gradient();
    if (!std::isfinite(newton_step(any_full ? descent() : std::vector<double>(factor_.size())))) {
      return false;
    }
    if (2 * held > n_) {
      update_gradient();
    } else {
      for (std::size_t i = 0; i < n_; ++i) {
        if (free_[i] != 0) continue;
        gradient_[i] = dot_product(&problem_.covariance[i * n_], weights_.data(), n_);
      }
    }
    return true;
  }

  // Removes the rounding error, and that of the factor's shift. Each step shrinks the error by the
  // ratio of its length to the one before, so the last step need not be taken to be known small.
  bool refine() {
    const double size = spread();
    double previous = size;
    for (int k = 0; k < kMostRefinements; ++k) {
      update_gradient();
      const double length = newton_step(descent());
      if (!std::isfinite(length)) break;
      if (length * length <= 1e-17 * size * previous || length > previous / 4) {
        update_gradient();
        return true;
      }
      previous = length;
    }
    return false;
  }

  [[nodiscard]] std::vector<std::size_t> wrong_units() const {
    const double noise = kPivotNoise * spread();
    std::vector<std::size_t> wrong;
    for (std::size_t i = 0; i < n_; ++i) {
      const double weight = weights_[i];
      const double excess = free_[i] != 0 ? std::max(-weight, budget_ ? 0 : weight - 1) * scales_[i]
                                          : (weight > 0 ? slope(i) : -slope(i)) / scales_[i];
      if (excess > noise) wrong.push_back(i);
    }
    return wrong;
  }

  // Holds the free units among `wrong` and frees the others, by new rows or a new factor.
  bool exchange(const std::vector<std::size_t>& wrong) {
    std::vector<std::size_t> joining;
    std::vector<std::pair<std::size_t, std::size_t>> pinned;
    const auto cube = [](std::size_t size) { return std::pow(static_cast<double>(size), 3); };
    const auto rows = static_cast<double>(2 * factor_.size() + wrong.size()) / 2;
    double cost = 0;
    for (const std::size_t unit : wrong) {
      free_[unit] ^= 1;
      weights_[unit] = !budget_ && weights_[unit] >= 1 ? 1 : 0;
      const std::size_t row = last_row_[unit];
      const double length = rows - (row == kNone ? 0 : static_cast<double>(row));
      cost += 3 * length * length;
      if (row == kNone) {
        joining.push_back(unit);
      } else {
        pinned.emplace_back(row, unit);
      }
    }
    // A smaller factor also makes the rounds to come cheaper.
    const auto free_count = static_cast<std::size_t>(std::ranges::count(free_, 1));
    if (broken_ || !factor_.has_room(wrong.size()) || cube(free_count) < 2 * cost) {
      factor_.clear();
      output_column_.clear();
      budget_column_.clear();
      pinned.clear();
      joining.clear();
      for (std::size_t i = 0; i < n_; ++i) {
        last_row_[i] = kNone;
        if (free_[i] != 0) joining.push_back(i);
      }
    }
    std::size_t next_row = factor_.size();
    for (const std::size_t unit : joining) last_row_[unit] = next_row++;
    broken_ = factor_.add_units(joining) < joining.size();
    if (broken_) return false;

    std::sort(pinned.begin(), pinned.end());
    std::vector<std::size_t> pins;
    for (const auto& [row, unit] : pinned) {
      last_row_[unit] = factor_.size() + pins.size();
      pins.push_back(row);
    }
    factor_.add_pins(pins);
    return true;
  }

  const CheckedProblem& problem_;
  std::size_t n_;
  bool budget_;
  BorderedFactor& factor_;
  std::vector<double> scales_;
  std::vector<double> outputs_;  // The means, less the demand in the budget form.
  std::vector<double> weights_;
  std::vector<double> gradient_;
  std::vector<char> free_;
  std::vector<std::size_t> last_row_;  // A pin on it holds the unit if free, and frees it if held.
  std::vector<double> output_column_;  // L⁻¹ times the outputs.
  std::vector<double> budget_column_;  // L⁻¹ times ones.
  bool broken_ = false;                // The factor met a pivot that was not positive.
  double price_ = 0;                   // The multiplier of the demand.
  double budget_price_ = 0;            // That of the budget.
};

}  // namespace

std::optional<Optimum> pivot_blocks(const CheckedProblem& problem, BorderedFactor& factor) {
  BlockPivoting pivoting(problem, factor);
  if (problem.form == Form::kBudget) return pivoting.run();
  if (problem.demand <= 0) return std::nullopt;
  // Without a guess, units that move together would swing between the two bounds.
  BoxDescent descent(problem);
  for (int steps = kFirstDescentSteps; steps <= kMostDescentSteps; steps *= 2) {
    if (!pivoting.start_from(descent.advance(steps))) break;
    if (std::optional<Optimum> optimum = pivoting.run()) return optimum;
  }
  return std::nullopt;
}

}  // namespace firmwatt
