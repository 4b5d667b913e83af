#include "analysis/optimize/quadratic.hpp"

#include <Eigen/Cholesky>
#include <numeric>

namespace firmwatt {
namespace {

std::vector<double> quadratic_terms(std::span<const double> point) {
  std::vector<double> terms{1};
  terms.insert(terms.end(), point.begin(), point.end());
  for (std::size_t i = 0; i < point.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) terms.push_back(point[i] * point[j]);
  }
  return terms;
}

}  // namespace

Quadratic::Quadratic(const std::vector<std::vector<double>>& points,
                     std::span<const double> values) {
  const auto size = std::ssize(quadratic_terms(points[0]));
  Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(size, size);
  Eigen::VectorXd right = Eigen::VectorXd::Zero(size);
  for (std::size_t k = 0; k < points.size(); ++k) {
    const Eigen::VectorXd terms = Eigen::VectorXd::Map(quadratic_terms(points[k]).data(), size);
    normal += terms * terms.transpose();
    right += terms * values[k];
  }
  // A ridge makes the normal equations positive definite. It is larger on the squares, so that two
  // points give a line.
  for (Eigen::Index i = 1; i < size; ++i) normal(i, i) += i <= std::ssize(points[0]) ? 1e-9 : 1e-5;
  const Eigen::VectorXd solution = normal.llt().solve(right);
  coefficients_.assign(solution.begin(), solution.end());
}

double Quadratic::operator()(std::span<const double> point) const {
  const std::vector<double> terms = quadratic_terms(point);
  return std::inner_product(terms.begin(), terms.end(), coefficients_.begin(), 0.0);
}

}  // namespace firmwatt
