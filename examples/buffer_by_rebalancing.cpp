// How much battery buffer does faster rebalancing save?
#include <cstdio>
#include <firmwatt/firmwatt.hpp>

int main() {
  try {
    for (const std::uint64_t steps : {5, 20, 60, 300}) {
      const firmwatt::HedgeResult result = firmwatt::hedge({.steps = steps, .paths = 100'000});
      std::printf("%3d rebalances: buffer %.3f ± %.3f kW\n", static_cast<int>(steps),
                  result.buffer.value.value(), result.buffer.std_error.value());
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
