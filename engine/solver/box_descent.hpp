#pragma once

#include <vector>

#include "engine/solver/optimum.hpp"

namespace firmwatt {

/// Projected gradient descent in the box form, with the demand met exactly and the step lengths of
/// Barzilai and Borwein. A few steps give a good guess of which units end at a bound.
class BoxDescent {
 public:
  /// The problem needs a `covariance` and a positive demand, and must outlive this.
  explicit BoxDescent(const CheckedProblem& problem);

  /// Goes on for `steps` steps, and returns the weights that the next would aim at.
  std::vector<double> advance(int steps);

 private:
  std::vector<double> aim();

  const CheckedProblem& problem_;
  std::vector<double> precisions_;  // Reciprocal variances, the metric of the steps.
  std::vector<double> weights_;
  std::vector<double> gradient_;
  std::vector<double> variances_;  // Of the points so far.
  double stride_ = 1;
  double price_ = 0;
};

}  // namespace firmwatt
