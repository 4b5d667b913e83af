#include "analysis/sweep/cases/spacing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

long double value_along(const ValueRange& range, long double share) {
  if (range.log) return range.low * std::pow(range.high / range.low, share);
  const long double value = range.low * (1 - share) + range.high * share;
  const long double noise = 1e-15L * std::min(std::abs(range.low), std::abs(range.high));
  return std::abs(value) < noise ? 0 : value;
}

/// Fifteen digits give 0.15, which a user can type again, rather than 0.15000000000000002.
std::string typed_value(long double value, long double grain) {
  if (grain > 0) value = grain * std::floor(value / grain + 0.5L);
  return grain == 1 ? fmt::format("{:.0f}", value)
                    : fmt::format("{:.15g}", static_cast<double>(value));
}

/// Moves each end inwards to a multiple of the grain, and returns whether one lies between them.
bool trim_to_grain(ValueRange& range) {
  // An end that was typed with a few digits may lie just beside its multiple.
  constexpr long double kSlack = 1e-3L;
  const bool rises = range.low <= range.high;
  long double& least = rises ? range.low : range.high;
  long double& most = rises ? range.high : range.low;
  least =
      range.grain * std::max(std::ceil(least / range.grain - kSlack), least > 0 ? 1 : -HUGE_VALL);
  most = range.grain * std::floor(most / range.grain + kSlack);
  return least <= most;
}

}  // namespace

ValueRange parse_range(const Variable& variable, std::string_view text, std::string_view source) {
  const auto refusal = [&](std::string_view cause) {
    return InputError(fmt::format("{}: {}={}: {}", source, variable.name, text, cause));
  };
  if (!variable.is_number()) {
    throw refusal(variable.kind == Variable::Kind::kNumbers
                      ? fmt::format("a list has no range; vary one item, such as {}_0, or give "
                                    "whole lists as 20/25,22/28",
                                    variable.name)
                      : "only a number has a range; list the values, with commas between them");
  }
  std::vector<std::string> parts = split_trimmed(text, ":");
  ValueRange range{.log = parts.back() == "log", .grain = variable.grain};
  if (range.log) parts.pop_back();
  std::vector<long double> numbers;
  for (const std::string& part : parts) {
    if (const auto number = spelled_number(part)) numbers.push_back(*number);
  }
  if (numbers.size() != parts.size() || numbers.size() < 2 || numbers.size() > 3)
    throw refusal("write a range as low:high:count or low:high:count:log");
  range.low = numbers[0];
  range.high = numbers[1];
  if (range.log && (range.low <= 0 || range.high <= 0))
    throw refusal("both ends of a log range must be above 0");
  const bool is_count = variable.kind == Variable::Kind::kCount;
  if (is_count && (range.low != std::floor(range.low) || range.high != std::floor(range.high)))
    throw refusal("both ends must be whole numbers");
  if (numbers.size() == 3) {
    const long double count = numbers[2];
    const int fewest = range.low == range.high ? 1 : 2;
    if (count != std::floor(count) || count < fewest || count > kMaxCases) {
      throw refusal(fmt::format(
          "the third number is how many values to take, not a step; give a whole number from 2 "
          "to {}",
          kMaxCases));
    }
    range.count = static_cast<std::size_t>(count);
  }
  if (!is_count && range.grain > 0 && !trim_to_grain(range))
    throw refusal(
        fmt::format("it holds no whole number of steps of {:g} {}", variable.grain, variable.unit));
  return range;
}

std::string value_at(const ValueRange& range, long double share) {
  return typed_value(value_along(range, share), range.grain);
}

std::vector<std::string> spaced_values(const ValueRange& range, std::size_t count) {
  std::vector<std::string> values;
  for (std::size_t i = 0; i < count; ++i) {
    const long double share = i == 0 ? 0 : static_cast<long double>(i) / (count - 1);
    values.push_back(value_at(range, share));
  }
  if (range.grain > 0) values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

std::vector<std::string> stratified_values(const ValueRange& range, std::size_t count,
                                           std::mt19937_64& random) {
  ValueRange sampled = range;
  if (range.grain > 0) {
    // So that the ends are drawn as often as the numbers between them.
    sampled.low = std::min(range.low, range.high) - range.grain / 2;
    sampled.high = std::max(range.low, range.high) + range.grain / 2;
  }
  // The standard fixes the engine's output, but not that of its distributions or its shuffle.
  std::vector<std::string> values;
  for (std::size_t i = 0; i < count; ++i) {
    const long double within = (static_cast<long double>(random() >> 40) + 0.5L) * 0x1p-24L;
    values.push_back(typed_value(value_along(sampled, (i + within) / count), range.grain));
    std::swap(values[i], values[random() % (i + 1)]);
  }
  return values;
}

}  // namespace firmwatt
