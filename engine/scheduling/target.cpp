#include "engine/scheduling/target.hpp"

#include "engine/parameters/settings.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

kernels::Target named_target(Isa isa) {
  if (isa == Isa::kAvx512) return kernels::Target::kAvx512;
  return isa == Isa::kAvx2 ? kernels::Target::kAvx2 : kernels::Target::kPortable;
}

}  // namespace

bool cpu_has(Isa isa) { return kernels::is_supported(named_target(isa)); }

Isa resolve_isa(Isa wanted, bool (*has)(Isa)) {
  if (wanted == Isa::kAuto) {
    if (has(Isa::kAvx512)) return Isa::kAvx512;
    return has(Isa::kAvx2) ? Isa::kAvx2 : Isa::kPortable;
  }
  if (!has(wanted)) {
    throw InputError(phrase("--isa: this CPU lacks {}; the best it has is {}, which auto picks",
                            text_of(Execution{.isa = wanted}, "isa"),
                            text_of(Execution{.isa = resolve_isa(Isa::kAuto, has)}, "isa")));
  }
  return wanted;
}

kernels::Target target_of(Isa wanted) { return named_target(resolve_isa(wanted)); }

}  // namespace firmwatt
