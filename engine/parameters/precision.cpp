#include "engine/parameters/precision.hpp"

#include <fmt/format.h>

#include <cmath>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

template <typename T>
void check_reach(long double log2_reach, const char* what) {
  if (log2_reach <= kHighestLog2<T>) return;
  const bool single = sizeof(T) == sizeof(float);
  throw InputError(fmt::format(
      "{} can reach 1e{:.0f} times its scale, and {} overflows past 1e{:.0f}; give smaller "
      "values{}",
      phrase(what), std::ceil(static_cast<double>(log2_reach) * std::log10(2)),
      single ? "f32" : "f64", std::floor(kHighestLog2<T> * std::log10(2)),
      single ? phrase(" or --precision f64") : ""));
}

template void check_reach<float>(long double, const char*);
template void check_reach<double>(long double, const char*);

}  // namespace firmwatt
