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
    {"avx2", "f64", 67.9, 83.3, 46.9},
    {"avx2", "f32", 100.7, 101.1, 81.0},
};

}  // namespace firmwatt::kernels
