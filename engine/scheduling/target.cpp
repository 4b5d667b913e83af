#include "engine/scheduling/target.hpp"

#include <fmt/format.h>

#include "engine/parameters/settings.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

kernels::Target named_target(Isa isa) {
  if (isa == Isa::kAvx512) return kernels::Target::kAvx512;
  return isa == Isa::kAvx2 ? kernels::Target::kAvx2 : kernels::Target::kPortable;
}

}  // namespace

bool cpu_has(Isa isa) {
  // Under a hypervisor, asking the CPU takes as long as a small case.
  static const bool has_avx512 = kernels::is_supported(kernels::Target::kAvx512);
  static const bool has_avx2 = kernels::is_supported(kernels::Target::kAvx2);
  return isa == Isa::kAvx512 ? has_avx512 : isa != Isa::kAvx2 || has_avx2;
}

Isa resolve_isa(Isa wanted) {
  if (wanted == Isa::kAuto) {
    if (cpu_has(Isa::kAvx512)) return Isa::kAvx512;
    return cpu_has(Isa::kAvx2) ? Isa::kAvx2 : Isa::kPortable;
  }
  if (!cpu_has(wanted)) {
    throw InputError(
        fmt::format("--isa: this CPU lacks {}; the best it has is {}, which auto picks",
                    text_of(Execution{.isa = wanted}, "isa"),
                    text_of(Execution{.isa = resolve_isa(Isa::kAuto)}, "isa")));
  }
  return wanted;
}

kernels::Target target_of(Isa wanted) { return named_target(resolve_isa(wanted)); }

}  // namespace firmwatt
