// The vector operations in one step of each study's kernel, on the default scenario.
#pragma once

#include <string_view>

namespace firmwatt::kernels {

struct OperationCounts {
  std::string_view isa;
  std::string_view precision;
  double hedge;
  double reserve;
  double allocate;  ///< For each unit drawn.
};

/// The output of bench/count_operations.cpp with GCC 12. Run it again after changing a kernel.
inline constexpr OperationCounts kOperationCounts[] = {
    {"avx512", "f64", 69.7, 88.2, 42.0},
    {"avx512", "f32", 57.8, 88.1, 56.2},
    {"avx2", "f64", 99.3, 102.6, 60.3},
    {"avx2", "f32", 93.3, 112.5, 88.9},
};

}  // namespace firmwatt::kernels
