// For the files that Highway compiles once for each target. Include it before Highway.
#pragma once

#include "kernels/processor.hpp"

// Targets without a name of their own on the command line, and those with unsized vectors.
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)

/// The function of this name that was compiled for `target`.
#ifdef __x86_64__
#define FIRMWATT_FOR_TARGET(target, name)     \
  ((target) == Target::kAvx512 ? N_AVX3::name \
   : (target) == Target::kAvx2 ? N_AVX2::name \
                               : HWY_STATIC_DISPATCH(name))
#else
#define FIRMWATT_FOR_TARGET(target, name) HWY_STATIC_DISPATCH(name)
#endif
