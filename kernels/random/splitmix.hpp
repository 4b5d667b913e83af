// Vigna's SplitMix64, which hashes seeds.
#pragma once

#include <cstdint>

namespace firmwatt::kernels {

/// The generator's step: 2^64 over the golden ratio, whose multiples are spread evenly.
inline constexpr std::uint64_t kGoldenGamma = 0x9E3779B97F4A7C15ULL;

inline constexpr std::uint64_t kSplitMixMultipliers[] = {0xBF58476D1CE4E5B9ULL,
                                                         0x94D049BB133111EBULL};

/// Its finaliser: a bijection in which every input bit reaches every output bit.
constexpr std::uint64_t split_mix(std::uint64_t z) {
  z = (z ^ z >> 30) * kSplitMixMultipliers[0];
  z = (z ^ z >> 27) * kSplitMixMultipliers[1];
  return z ^ z >> 31;
}

/// The seed of a second stream for each path, for jumps, the starts of bootstrap blocks and the
/// spells of a site. Drawing from it leaves the path's normal draws as they are.
constexpr std::uint64_t event_seed(std::uint64_t seed) { return split_mix(~seed); }

/// The seed of the steered twins of a run's paths.
constexpr std::uint64_t twin_seed(std::uint64_t seed) {
  return split_mix(event_seed(seed) - kGoldenGamma);
}

/// The seed of the stream from which a path draws its uncertain parameters.
constexpr std::uint64_t parameter_seed(std::uint64_t seed) {
  return split_mix(event_seed(seed) - 7 * kGoldenGamma);
}

/// The seed of a plant's stream. The first plant has the path's own, so that it follows the same
/// path whatever plants join it.
constexpr std::uint64_t plant_seed(std::uint64_t seed, std::uint64_t plant) {
  return plant == 0 ? seed : split_mix(event_seed(seed) + plant * kGoldenGamma);
}

}  // namespace firmwatt::kernels
