#pragma once

#include <cstddef>
#include <span>

namespace firmwatt {

struct EigenvalueBound {
  double value;  ///< The lowest eigenvalue is at most this. NaN if the entries overflow.
  bool reached;  ///< It is itself an eigenvalue, up to rounding.
};

/// A few Lanczos steps on a symmetric n×n matrix, in O(n²) time.
EigenvalueBound bound_lowest_eigenvalue(std::span<const double> matrix, std::size_t n);

}  // namespace firmwatt
