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
    {"avx512", "f64", 51.7, 66.0, 36.0},
    {"avx512", "f32", 52.9, 84.6, 50.9},
    {"avx2", "f64", 77.5, 101.3, 51.4},
    {"avx2", "f32", 94.4, 109.8, 79.2},
};

}  // namespace firmwatt::kernels
