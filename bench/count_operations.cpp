// Counts the vector operations in a step of each study's kernel, by running it one instruction at
// a time. It prints the rows of kernels/operations.hpp, and fails if those there are out of date.
#include <fmt/format.h>
#include <x86intrin.h>

#include <algorithm>
#include <csignal>
#include <string>

#include "bench/study_kernels.hpp"
#include "engine/scheduling/target.hpp"
#include "kernels/operations.hpp"

namespace firmwatt {
namespace {

/// Whether the x86 instruction has a VEX or EVEX prefix and takes a vector arithmetic port. Moves,
/// loads, stores and broadcasts from memory take none.
bool is_vector_operation(const std::uint8_t* code) {
  const std::size_t prefix = code[0] == 0xC5 ? 2 : code[0] == 0xC4 ? 3 : code[0] == 0x62 ? 4 : 0;
  if (prefix == 0) return false;
  const int map = prefix == 2 ? 1 : code[1] & 7;
  const bool from_memory = code[prefix + 1] >> 6 != 3;
  const auto opcode_in = [&](std::string_view opcodes) {
    return opcodes.find(static_cast<char>(code[prefix])) != std::string_view::npos;
  };
  if (map == 1) return !opcode_in("\x10\x11\x28\x29\x6F\x77\x7F");
  return !(map == 2 && from_memory && opcode_in("\x18\x19\x1A\x1B\x58\x59\x5A\x5B"));
}

volatile std::uint64_t vector_operations = 0;

/// With the trap flag set, the processor raises SIGTRAP after each instruction.
std::uint64_t count_vector_operations(const std::function<void()>& work) {
  constexpr std::uint64_t kTrapFlag = 0x100;
  struct sigaction action {};
  action.sa_flags = SA_SIGINFO;
  action.sa_sigaction = [](int /*signal*/, siginfo_t* next, void* /*context*/) {
    if (is_vector_operation(static_cast<const std::uint8_t*>(next->si_addr)))
      vector_operations = vector_operations + 1;
  };
  sigaction(SIGTRAP, &action, nullptr);
  vector_operations = 0;
  __writeeflags(__readeflags() | kTrapFlag);
  work();
  __writeeflags(__readeflags() & ~kTrapFlag);
  return vector_operations;
}

/// Prints a row, and returns whether the one in kernels/operations.hpp is within 3% of it.
template <typename T>
bool check_row(Isa isa) {
  const kernels::KernelSet<T> set = kernels::kernel_set<T>(target_of(isa));
  const auto per_step = [&](Study study) {
    // A walk runs two vectors of paths at once, and allocate more.
    const std::size_t paths = 2 * (study == kAllocate ? kernels::kMaxLanes : set.lanes);
    const StudyKernel kernel = study_kernel(study, {}, set, paths);
    return static_cast<double>(count_vector_operations(kernel.run) * set.lanes) /
           static_cast<double>(paths * kernel.steps_per_path);
  };
  const std::string name = text_of(Execution{.isa = isa}, "isa");
  const kernels::OperationCounts found{name, sizeof(T) == 8 ? "f64" : "f32", per_step(kHedge),
                                       per_step(kReserve), per_step(kAllocate)};
  fmt::print("    {{\"{}\", \"{}\", {:.1f}, {:.1f}, {:.1f}}},\n", name, found.precision,
             found.hedge, found.reserve, found.allocate);
  return std::ranges::any_of(kernels::kOperationCounts, [&](const kernels::OperationCounts& row) {
    const auto [low, high] = std::minmax(
        {row.hedge / found.hedge, row.reserve / found.reserve, row.allocate / found.allocate});
    return row.isa == name && row.precision == found.precision && low > 0.97 && high < 1.03;
  });
}

}  // namespace
}  // namespace firmwatt

int main() {
  using namespace firmwatt;
  constexpr int kSkipped = 77;
  int stale = 0;
  for (const Isa isa : {Isa::kAvx512, Isa::kAvx2}) {
    if (cpu_has(isa)) stale += (check_row<double>(isa) ? 0 : 1) + (check_row<float>(isa) ? 0 : 1);
  }
  if (stale > 0) fmt::print("kernels/operations.hpp has other counts; put these rows there\n");
  return cpu_has(Isa::kAvx2) ? stale : kSkipped;
}
