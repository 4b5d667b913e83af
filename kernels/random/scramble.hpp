// Randomises Sobol points.
#pragma once

#include <cstdint>

namespace firmwatt::kernels {

[[gnu::always_inline]] constexpr std::uint32_t reversed_bits(std::uint32_t x) {
  x = (x >> 1 & 0x55555555U) | (x & 0x55555555U) << 1;
  x = (x >> 2 & 0x33333333U) | (x & 0x33333333U) << 2;
  x = (x >> 4 & 0x0F0F0F0FU) | (x & 0x0F0F0F0FU) << 4;
  return __builtin_bswap32(x);
}

/// Owen's nested scrambling by a hash in the style of Laine and Karras, with the constants of
/// Vegdahl, "Building a Better LK Hash" (2021). `reversed` is a Sobol coordinate with its bits
/// reversed, so that a multiplication lets each digit change only finer ones. Adding the key makes
/// each result exactly uniform.
[[gnu::always_inline]] constexpr std::uint32_t scrambled(std::uint32_t reversed,
                                                         std::uint64_t key) {
  std::uint32_t x = reversed ^ reversed * 0x3D20ADEAU;
  x = (x + static_cast<std::uint32_t>(key)) * (static_cast<std::uint32_t>(key >> 32) | 1);
  x ^= x * 0x05526C56U;
  x ^= x * 0x53A22864U;
  return reversed_bits(x);
}

}  // namespace firmwatt::kernels
