// The random words and the normal draws. These do not depend on the scenario.
#include <algorithm>
#include <array>
#include <cmath>

#include "validation/checks/experiment.hpp"
#include "validation/reference/gaussian.hpp"

namespace firmwatt::validation {
namespace {

constexpr std::size_t kDrawPaths = 1 << 15;
constexpr std::size_t kWordsEach = 16;
constexpr std::size_t kNormalsEach = 128;

std::vector<Finding> examine_words(const Context& context) {
  std::vector<std::uint64_t> words =
      context.subject.words(context.sample(kDrawPaths), kWordsEach, context.execution.isa);
  std::array<std::array<double, 256>, 8> counts{};
  for (const std::uint64_t word : words) {
    for (std::size_t byte = 0; byte < 8; ++byte) ++counts[byte][(word >> (8 * byte)) & 0xFF];
  }
  const double even = static_cast<double>(words.size()) / 256;
  double statistic = 0;
  for (const auto& byte : counts) {
    for (const double count : byte) statistic += (count - even) * (count - even) / even;
  }
  // Only one run in 1e8 repeats a word by chance, so a repeat means that streams overlap.
  std::ranges::sort(words);
  const auto repeats = words.end() - std::unique(words.begin(), words.end());
  return {context.chi_square(statistic, 8 * 255), {static_cast<double>(repeats), 0, 0}};
}

Finding normality(const Context& context, const std::vector<double>& draws) {
  constexpr int kCells = 128;
  constexpr double kEdge = 4;
  constexpr double kCellWidth = 2 * kEdge / kCells;
  std::array<double, kCells> counts{};
  for (const double draw : draws) {
    const double cell = std::fmin(std::fmax((draw + kEdge) / kCellWidth, 0), kCells - 1);
    ++counts[static_cast<std::size_t>(cell)];
  }
  double statistic = 0;
  double below = 0;
  for (int cell = 0; cell < kCells; ++cell) {
    const double up_to = cell + 1 == kCells ? 1 : gaussian_cdf((cell + 1) * kCellWidth - kEdge);
    const double expected = (up_to - below) * static_cast<double>(draws.size());
    statistic += (counts[cell] - expected) * (counts[cell] - expected) / expected;
    below = up_to;
  }
  return context.chi_square(statistic, kCells - 1);
}

Finding tails(const Context& context, const std::vector<double>& draws) {
  constexpr std::array kScores{-4.5, -4.0, -3.0, 3.0, 4.0, 4.5};
  Finding worst;
  for (const double score : kScores) {
    const auto beyond =
        std::ranges::count_if(draws, [&](double draw) { return draw * score > score * score; });
    const double expected = gaussian_cdf(-std::abs(score)) * static_cast<double>(draws.size());
    worst.keep_worst(static_cast<double>(beyond), expected,
                     context.count_tolerance(expected, kScores.size()));
  }
  return worst;
}

/// The correlation of the draws, and of their squares, that lie each of `lags` times `unit` apart.
Finding independence(const Context& context, const std::vector<double>& draws,
                     const std::vector<std::size_t>& lags, std::size_t unit) {
  Finding worst;
  for (const std::size_t lag : lags) {
    const std::size_t pairs = draws.size() - lag * unit;
    double products = 0;
    double square_products = 0;
    for (std::size_t i = 0; i < pairs; ++i) {
      const double x = draws[i];
      const double y = draws[i + lag * unit];
      products += x * y;
      square_products += (x * x - 1) * (y * y - 1) / 2;
    }
    const auto n = static_cast<double>(pairs);
    for (const double sum : {products, square_products})
      worst.keep_worst(sum / n, 0, context.z(2 * lags.size()) / std::sqrt(n));
  }
  return worst;
}

std::vector<Finding> examine_normals(const Context& context) {
  const std::vector<double> draws =
      context.subject.normals(context.sample(kDrawPaths), kNormalsEach, context.execution.isa);
  return {normality(context, draws), tails(context, draws),
          independence(context, draws, {1, 2, 3, 4, 8, 32}, 1),
          independence(context, draws, {1, 2, 4, 8, 16, 32, 1024}, kNormalsEach)};
}

}  // namespace

std::vector<Experiment> draw_experiments() {
  return {{{"draws.uniformity", "draws.distinct_streams"}, examine_words},
          {{"draws.normality", "draws.tails", "draws.along_path", "draws.between_paths"},
           examine_normals}};
}

}  // namespace firmwatt::validation
