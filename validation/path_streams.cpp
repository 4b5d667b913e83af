// Writes the random words of a default run to standard output without end, for scripts/dieharder.
// Within a block the paths take turns, word by word, so that any tie between streams shows as a tie
// between neighbours.
#include <unistd.h>

#include <cstdio>
#include <vector>

#include "engine/scheduling/simulation.hpp"
#include "engine/scheduling/target.hpp"

int main() {
  using namespace firmwatt;
  if (isatty(STDOUT_FILENO) != 0) {
    std::fputs("path_streams writes binary data; pipe it to a test of randomness\n", stderr);
    return 2;
  }
  const Parameters defaults;
  const std::size_t words_per_path = defaults.steps / 2;
  const auto fill = kernels::kernel_set<double>(target_of(Isa::kAuto)).words;
  std::vector<std::uint64_t> words(words_per_path * kBlockPaths);
  for (std::uint64_t first = 0;; first += kBlockPaths) {
    fill({defaults.seed, first, kBlockPaths}, words_per_path, words.data());
    if (std::fwrite(words.data(), sizeof(words[0]), words.size(), stdout) != words.size()) return 0;
  }
}
