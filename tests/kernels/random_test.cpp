#include "tests/kernels/plain_draws.hpp"
#include "tests/support/variants.hpp"

namespace firmwatt {
namespace {

using Random = EveryVariant;
INSTANTIATE_TEST_SUITE_P(All, Random, all_variants(), variant_name);

TEST_P(Random, LanesEqualPcgCppBitForBit) {
  constexpr std::size_t kCount = 37;
  constexpr std::size_t kWords = 200;
  std::vector<std::uint64_t> words(kernels::padded(kCount) * kWords);
  for (const std::uint64_t seed : {0ULL, 1ULL, ~0ULL}) {
    for (const std::uint64_t first : {0ULL, (1ULL << 32) - 5, 999'999'999'999'000ULL}) {
      with_kernels([&](const auto& set) {
        set.words({seed, first, kCount}, kWords, words.data());
      });
      for (std::size_t i = 0; i < kCount; ++i) {
        auto engine = plain::stream(seed, first + i);
        for (std::size_t k = 0; k < kWords; ++k)
          ASSERT_EQ(words[k * kernels::padded(kCount) + i], engine());
      }
    }
  }
}

TEST_P(Random, NormalsMatchLongDoubleFromTheCentreToTheFarthestTail) {
  constexpr std::size_t kCount = 1 << 16;
  auto engine = plain::stream(7, 0);
  // The smallest uniform at an angle of almost 0, with each sign; then the largest uniform.
  std::vector<std::uint64_t> words{1 << 17, (1 << 17) + 1, ~0ULL, 0};
  while (words.size() < kCount) {
    const std::uint64_t word = engine() >> words.size() / 2 % 47;
    words.push_back(words.size() % 2 == 0 ? word : ~word);
  }
  std::vector<double> draws(2 * kCount);
  with_kernels([&](const auto& set) {
    set.box_muller(words.data(), kCount, {draws.data(), kCount});
  });
  EXPECT_GT(draws[0], by_precision(8, 6.5));
  EXPECT_EQ(draws[1], -draws[0]);
  for (std::size_t i = 0; i < kCount; ++i) {
    const auto expected = plain::normal_pair(words[i], precision());
    ASSERT_NEAR(draws[i], expected[0], by_precision(1e-12, 3e-6)) << words[i];
    ASSERT_NEAR(draws[kCount + i], expected[1], by_precision(1e-12, 3e-6)) << words[i];
  }
}

TEST_P(Random, NeighbouringPathsAndSeedsAreUncorrelated) {
  constexpr std::size_t kCount = 4096;
  constexpr std::size_t kDraws = 32;
  const auto draws_of = [](std::uint64_t seed, std::uint64_t first) {
    std::vector<double> draws(kCount * kDraws);
    with_kernels([&](const auto& set) {
      set.normals({seed, first, kCount}, kDraws / 2, {draws.data(), kCount});
    });
    return draws;
  };
  const std::vector<double> base = draws_of(1, 1);
  const std::vector<std::pair<std::uint64_t, std::uint64_t>> neighbours{
      {1, 2}, {1, 3}, {1, 17}, {1, 1025}, {1, (1ULL << 32) + 1}, {0, 1}, {2, 1}, {2, 0}, {2, 2}};
  for (const auto& [seed, first] : neighbours) {
    const std::vector<double> other = draws_of(seed, first);
    for (const std::size_t lag : {0, 1, 2}) {
      double products = 0;
      double square_products = 0;
      const std::size_t count = (kDraws - lag) * kCount;
      for (std::size_t i = 0; i < count; ++i) {
        const double later = other[i + lag * kCount];
        products += base[i] * later;
        square_products += (base[i] * base[i] - 1) * (later * later - 1) / 2;
      }
      // Each term has mean 0 and variance 1.
      EXPECT_LT(std::abs(products), 4.5 * std::sqrt(count)) << seed << ' ' << first;
      EXPECT_LT(std::abs(square_products), 4.5 * std::sqrt(count)) << seed << ' ' << first;
    }
  }
}

}  // namespace
}  // namespace firmwatt
