// Normal draws in OpenMP SIMD over glibc's vector maths, with xoshiro256+ in every lane.
#pragma once

#include <bit>
#include <cstring>
#include <random>

#include "hedge_peer.hpp"

namespace peer {

inline constexpr int kPairs = kTile / 2;

class Uniforms {
 public:
  explicit Uniforms(std::uint64_t seed) {
    std::mt19937_64 seeder(seed);
    for (auto& row : state_) {
      for (std::uint64_t& word : row) word = seeder();
    }
  }

  /// Fills a tile with values in (0, 1]. In f32, each word gives two.
  void fill(Real* out) {
    constexpr bool kSingle = sizeof(Real) == 4;
    constexpr std::uint64_t kOnes = kSingle ? 0x3F8000003F800000 : 0x3FF0000000000000;
    constexpr std::uint64_t kFractions = kSingle ? 0x007FFFFF007FFFFF : 0x000FFFFFFFFFFFFF;
    alignas(64) std::uint64_t words[kTile * sizeof(Real) / 8];
    auto& [a, b, c, d] = state_;
    for (std::size_t first = 0; first < std::size(words); first += kStreams) {
#pragma omp simd
      for (int i = 0; i < kStreams; ++i) {
        words[first + i] = ((a[i] + d[i]) >> (kSingle ? 9 : 12) & kFractions) | kOnes;
        const std::uint64_t shifted = b[i] << 17;
        c[i] ^= a[i];
        d[i] ^= b[i];
        b[i] ^= c[i];
        a[i] ^= d[i];
        c[i] ^= shifted;
        d[i] = std::rotl(d[i], 45);
      }
    }
    std::memcpy(out, words, sizeof words);
#pragma omp simd
    for (int i = 0; i < kTile; ++i) out[i] = 2 - out[i];
  }

 private:
  static constexpr int kStreams = 16;
  alignas(64) std::uint64_t state_[4][kStreams];
};

/// Box-Muller. The sine has a loop of its own, or GCC would call the scalar sincos.
inline void draw_normals(Uniforms& uniforms, Real* normals) {
  constexpr Real kTurn = 2 * std::numbers::pi;
  alignas(64) Real u[kTile];
  uniforms.fill(u);
#pragma omp simd
  for (int i = 0; i < kPairs; ++i) u[i] = std::sqrt(-2 * std::log(u[i]));
#pragma omp simd
  for (int i = 0; i < kPairs; ++i) normals[i] = u[i] * std::cos(kTurn * u[kPairs + i]);
#pragma omp simd
  for (int i = 0; i < kPairs; ++i) normals[kPairs + i] = u[i] * std::sin(kTurn * u[kPairs + i]);
}

}  // namespace peer
