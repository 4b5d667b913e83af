// Counts the vector operations in a step of each study's kernel, by running it one instruction at
// a time. It prints the rows of kernels/operations.hpp, and needs no hardware counters.
#include <fmt/format.h>
#include <sched.h>
#include <sys/ptrace.h>
#include <sys/user.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <stdexcept>

#include "bench/study_kernels.hpp"
#include "engine/scheduling/target.hpp"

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

/// Waking a process on another core, at every instruction, would take most of the time.
void stay_on_this_core() {
  cpu_set_t core;
  CPU_ZERO(&core);
  CPU_SET(sched_getcpu(), &core);
  sched_setaffinity(0, sizeof core, &core);
}

std::uint64_t count_vector_operations(const std::function<void()>& work) {
  const pid_t child = fork();
  if (child == 0) {
    if (ptrace(PTRACE_TRACEME, 0, nullptr, nullptr) != 0) _exit(1);
    std::raise(SIGSTOP);
    work();
    _exit(0);
  }
  std::uint64_t count = 0;
  int status = 1;
  while (child > 0 && waitpid(child, &status, 0) == child && WIFSTOPPED(status)) {
    if (WSTOPSIG(status) != SIGTRAP && WSTOPSIG(status) != SIGSTOP) kill(child, SIGKILL);
    user_regs_struct registers{};
    if (ptrace(PTRACE_GETREGS, child, nullptr, &registers) != 0) continue;
    // The child is a copy of this process, so its code is here at the same address.
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    count += is_vector_operation(reinterpret_cast<const std::uint8_t*>(registers.rip)) ? 1 : 0;
    ptrace(PTRACE_SINGLESTEP, child, nullptr, nullptr);
  }
  if (status != 0) throw std::runtime_error("could not trace a kernel; is ptrace forbidden here?");
  return count;
}

template <typename T>
void print_row(Isa isa) {
  constexpr std::size_t kTracedPaths = 2 * kernels::kMaxLanes;
  const kernels::KernelSet<T> set = kernels::kernel_set<T>(target_of(isa));
  const auto per_step = [&](Study study) {
    const StudyKernel kernel = study_kernel(study, {}, set, kTracedPaths);
    return static_cast<double>(count_vector_operations(kernel.run) * set.lanes) /
           static_cast<double>(kTracedPaths * kernel.steps_per_path);
  };
  fmt::print("    {{\"{}\", \"f{}\", {:.1f}, {:.1f}, {:.1f}}},\n",
             text_of(Execution{.isa = isa}, "isa"), 8 * sizeof(T), per_step(kHedge),
             per_step(kReserve), per_step(kAllocate));
}

}  // namespace
}  // namespace firmwatt

int main() {
  using namespace firmwatt;
  stay_on_this_core();
  try {
    for (const Isa isa : {Isa::kAvx512, Isa::kAvx2}) {
      if (!cpu_has(isa)) continue;
      print_row<double>(isa);
      print_row<float>(isa);
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "count_operations: %s\n", error.what());
    return 1;
  }
}
