// An orthonormal basis that grows one vector at a time, by the modified Gram-Schmidt method.
#pragma once

#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

namespace firmwatt {

class Basis {
 public:
  using Vector = std::vector<double>;

  static double dot(const Vector& a, const Vector& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  }

  [[nodiscard]] const std::vector<Vector>& axes() const { return axes_; }

  /// The part of a vector that the axes leave unexplained.
  [[nodiscard]] Vector rest_of(Vector vector) const {
    // The second pass removes what the rounding of the first has left.
    for (int pass = 0; pass < 2; ++pass) {
      for (const Vector& axis : axes_) {
        const double along = dot(vector, axis);
        for (std::size_t i = 0; i < vector.size(); ++i) vector[i] -= along * axis[i];
      }
    }
    return vector;
  }

  /// Adds an axis for the rest of the vector, unless that is rounding noise. Returns whether it
  /// did.
  bool extend(const Vector& vector) {
    constexpr double kLeastShare = 1e-6;
    Vector rest = rest_of(vector);
    const double length = std::sqrt(dot(rest, rest));
    if (!(length > kLeastShare * std::sqrt(dot(vector, vector)))) return false;
    for (double& part : rest) part /= length;
    axes_.push_back(std::move(rest));
    return true;
  }

 private:
  std::vector<Vector> axes_;
};

}  // namespace firmwatt
