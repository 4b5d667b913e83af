#include "analysis/optimize/quadratic.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <iterator>
#include <numeric>

namespace firmwatt {
namespace {

std::vector<double> quadratic_terms(std::span<const double> point) {
  std::vector<double> terms{1};
  std::ranges::copy(point, std::back_inserter(terms));
  for (std::size_t i = 0; i < point.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) terms.push_back(point[i] * point[j]);
  }
  return terms;
}

}  // namespace

Quadratic::Quadratic(const std::vector<std::vector<double>>& points,
                     std::span<const double> values) {
  const auto size = std::ssize(quadratic_terms(points[0]));
  // The normal equations, each with its right-hand side last.
  Eigen::MatrixXd rows = Eigen::MatrixXd::Zero(size, size + 1);
  for (std::size_t k = 0; k < points.size(); ++k) {
    Eigen::RowVectorXd terms(size + 1);
    terms << Eigen::RowVectorXd::Map(quadratic_terms(points[k]).data(), size), values[k];
    rows += terms.head(size).transpose() * terms;
  }
  // A ridge makes them positive definite, so that elimination needs no pivoting. It is larger on
  // the squares, so that two points give a line.
  for (Eigen::Index i = 1; i < size; ++i) rows(i, i) += i <= std::ssize(points[0]) ? 1e-9 : 1e-5;
  // Rounding breaks a search's ties, so a solver with other roundings would change seeded results.
  for (Eigen::Index pivot = 0; pivot < size; ++pivot) {
    Eigen::VectorXd factors = rows.col(pivot) / rows(pivot, pivot);
    factors(pivot) = 0;
    rows.rightCols(size + 1 - pivot) -= factors * rows.row(pivot).tail(size + 1 - pivot).eval();
  }
  for (Eigen::Index i = 0; i < size; ++i) coefficients_.push_back(rows(i, size) / rows(i, i));
}

double Quadratic::operator()(std::span<const double> point) const {
  const std::vector<double> terms = quadratic_terms(point);
  return std::inner_product(terms.begin(), terms.end(), coefficients_.begin(), 0.0);
}

}  // namespace firmwatt
