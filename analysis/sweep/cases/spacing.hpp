// The values that a range stands for.
#pragma once

#include <optional>
#include <random>
#include <string>
#include <vector>

#include "analysis/sweep/cases/variable.hpp"

namespace firmwatt {

inline constexpr std::size_t kMaxCases = 1'000'000;

/// low:high[:count][:log]
struct ValueRange {
  long double low = 0;
  long double high = 0;
  std::optional<std::size_t> count{};
  bool log = false;
  long double grain = 0;  ///< As in its Variable. Both ends are multiples of it.
};

/// Throws InputError, which starts with `source`.
ValueRange parse_range(const Variable& variable, std::string_view text, std::string_view source);

/// The value that lies this share of the way along the range, as a user would type it.
std::string value_at(const ValueRange& range, long double share);

/// `count` values from one end to the other. They are rounded to the grain, and repeats dropped.
std::vector<std::string> spaced_values(const ValueRange& range, std::size_t count);

/// One side of a Latin hypercube: a random value in each of `count` equal parts, in random order.
std::vector<std::string> stratified_values(const ValueRange& range, std::size_t count,
                                           std::mt19937_64& random);

}  // namespace firmwatt
