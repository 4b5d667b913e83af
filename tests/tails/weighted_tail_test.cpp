#include "engine/statistics/weighted_tail.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace firmwatt {
namespace {

Tally weighted_tally(std::span<const double> values, std::span<const double> weights) {
  Tally tally({.weighted = true}, 0);
  tally.add_block(values, 0);
  tally.add_weights(values, weights);
  return tally;
}

std::string bytes_of(const Tally& tally) {
  ByteWriter out;
  tally.write(out);
  return out.bytes;
}

/// Normal draws that are shifted down by 5, with the weights that undo that.
struct ShiftedNormals {
  explicit ShiftedNormals(std::size_t count) {
    std::mt19937_64 random(count);
    std::normal_distribution<double> normal;
    while (values.size() < count) {
      values.push_back(normal(random) - 5);
      weights.push_back(std::exp(5 * values.back() + 12.5));
    }
  }

  [[nodiscard]] Tally tally(std::size_t first, std::size_t count) const {
    return weighted_tally(std::span(values).subspan(first, count),
                          std::span(weights).subspan(first, count));
  }

  std::vector<double> values;
  std::vector<double> weights;
};

TEST(WeightedTails, FindTheQuantileAndTailMeanOfANormalLaw) {
  const WeightedTail tail(ShiftedNormals(20'000).tally(0, 20'000), 1e-7);
  EXPECT_NEAR(*tail.quantile().value, -5.199337582, 4 * *tail.quantile().std_error);
  EXPECT_NEAR(*tail.mean().value, -5.379532, 4 * *tail.mean().std_error);
  EXPECT_LT(*tail.quantile().std_error, 0.01);
  EXPECT_FALSE(tail.doubt());
}

TEST(WeightedTails, MergeAndAreStoredExactly) {
  const ShiftedNormals sample(3000);
  Tally forwards = sample.tally(0, 1000);
  forwards.merge(sample.tally(1000, 1000));
  forwards.merge(sample.tally(2000, 1000));
  const std::string stored = bytes_of(sample.tally(1000, 1000));
  ByteReader in(stored);
  Tally backwards = sample.tally(2000, 1000);
  backwards.merge(Tally::read(in, 1000));
  backwards.merge(sample.tally(0, 1000));
  EXPECT_EQ(bytes_of(forwards), bytes_of(backwards));
}

TEST(WeightedTails, ReachPastOneHeavyWeightAtTheQuantile) {
  std::vector<double> values(1000);
  std::vector<double> weights(1000, 0.001);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = static_cast<double>(i + 1);
  // The chance is 4e-4 below this value, and 6e-4 with it.
  weights[400] = 0.2;
  const WeightedTail tail(weighted_tally(values, weights), 5e-4);
  EXPECT_NEAR(*tail.quantile().value, 401, 0.5);
  EXPECT_LT(tail.quantile().ci95[0].value_or(0), 250);
  EXPECT_GT(tail.quantile().ci95[1].value_or(1000), 550);
  EXPECT_TRUE(tail.doubt());
}

}  // namespace
}  // namespace firmwatt
