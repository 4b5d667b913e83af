// The hedge of four plants, by the policy of kernels/evaluators/pooled_policy-inl.hpp, in OpenMP
// SIMD over glibc's vector maths. The plants share the default scenario's generation equally.
#include "simd_normals.hpp"

namespace peer {

constexpr int kPlants = 4;
constexpr double kCorrelation = 0.5;
/// The solution of their PDE, over the demand.
constexpr Real kPortfolio = 5.2697 / kDemand;
constexpr int kStepsOnWeights = 8;

/// The code takes any matrix, although this one has a simple form.
struct Plants {
  Real covariance[kPlants][kPlants];  ///< Over one step.
  Real factor[kPlants][kPlants] = {};

  Plants() {
    for (int i = 0; i < kPlants; ++i) {
      for (int j = 0; j < kPlants; ++j)
        covariance[i][j] = (i == j ? 1 : kCorrelation) * kSigma * kSigma * kDt;
      for (int j = 0; j <= i; ++j) {
        Real rest = covariance[i][j];
        for (int k = 0; k < j; ++k) rest -= factor[i][k] * factor[j][k];
        factor[i][j] = i == j ? std::sqrt(rest) : rest / factor[j][j];
      }
    }
  }
};

using Row = Real[kTile];

struct alignas(64) Tile {
  Row level[kPlants], power[kPlants], shift[kPlants], growth[kPlants], loading[kPlants];
  Row normals[kPlants];
  Row portfolio, total, shifted, inverse, score, sign;

  /// Each plant's loading on the leading factor, and the score at which the sum meets the demand.
  void find_factor(const Plants& plants, Real steps_left) {
#pragma omp simd
    for (int t = 0; t < kTile; ++t) {
      Real variance = 0, squares = 0, sum = 0, shifts = 0;
#pragma GCC unroll 4
      for (int i = 0; i < kPlants; ++i) {
        Real mixed = 0;
#pragma GCC unroll 4
        for (int j = 0; j < kPlants; ++j)
          mixed += plants.covariance[i][j] * (power[j][t] * growth[j][t]);
        const Real weight = power[i][t] * growth[i][t];
        loading[i][t] = mixed *= steps_left;
        variance += weight * mixed;
        squares += weight * mixed * mixed;
        sum += weight;
        shifts += weight * shift[i][t];
      }
      inverse[t] = 1 / std::sqrt(variance);
      total[t] = sum;
      shifted[t] = shifts + squares * inverse[t] * inverse[t] / 2;
    }
#pragma omp simd
    for (int t = 0; t < kTile; ++t)
      score[t] = (shifted[t] - total[t] * std::log(total[t])) * inverse[t];
  }

  void move_shifts() {
    for (int i = 0; i < kPlants; ++i) {
#pragma omp simd
      for (int t = 0; t < kTile; ++t) {
        const Real b = loading[i][t] * inverse[t];
        const Real z = std::fmin(std::fmax(score[t], Real{-4}), Real{4});
        shift[i][t] = (shift[i][t] + b * (z - b / 2)) / 2;
        growth[i][t] = std::exp(shift[i][t]);
      }
    }
  }

  /// One call to a loop: a call clobbers every vector register, so fusing them only adds spills.
  void step_plant(const Plants& plants, int i, Real drift) {
    constexpr Real kHalfRoot = 1 / std::numbers::sqrt2;
#pragma omp simd
    for (int t = 0; t < kTile; ++t)
      sign[t] = std::erf((score[t] - loading[i][t] * inverse[t]) * kHalfRoot);
    for (int j = 0; j <= i; ++j) {
      const Real shift_of_step = j == 0 ? drift : 0;
#pragma omp simd
      for (int t = 0; t < kTile; ++t)
        level[i][t] += plants.factor[i][j] * normals[j][t] + shift_of_step;
    }
#pragma omp simd
    for (int t = 0; t < kTile; ++t) {
      const Real next = std::exp(level[i][t]);
      portfolio[t] -= (1 + sign[t]) / 2 * (next - power[i][t]);
      power[i][t] = next;
    }
  }
};

Sums simulate(std::int64_t paths) {
  const Scenario s;
  const Plants plants;
  Sums sums;
#pragma omp parallel for reduction(+ : sums)
  for (std::int64_t index = 0; index < paths / kTile; ++index) {
    Uniforms uniforms(index);
    Tile tile;
    for (int t = 0; t < kTile; ++t) {
      tile.portfolio[t] = kPortfolio;
      // Equal plants start with equal shifts, and only their differences matter.
      for (int i = 0; i < kPlants; ++i) {
        tile.level[i][t] = -std::log(Real{kPlants});
        tile.power[i][t] = Real{1} / kPlants;
        tile.shift[i][t] = 0;
        tile.growth[i][t] = 1;
      }
    }
    for (int k = 0; k < kSteps; ++k) {
      for (Row& normals : tile.normals) draw_normals(uniforms, normals);
      tile.find_factor(plants, kSteps - k);
      if (k % kStepsOnWeights == kStepsOnWeights - 1) tile.move_shifts();
      for (int i = 0; i < kPlants; ++i) tile.step_plant(plants, i, s.drift);
    }
    for (int t = 0; t < kTile; ++t) {
      Real supplied = 0;
      for (const Row& power : tile.power) supplied += power[t];
      sums.add(tile.portfolio[t], supplied);
    }
  }
  return sums;
}

}  // namespace peer

int main(int argc, char** argv) { return peer::run(argc, argv, peer::simulate); }
