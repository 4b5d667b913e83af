#pragma once

#include "firmwatt/parameters.hpp"
#include "kernels/kernels.hpp"

namespace firmwatt {

bool cpu_has(Isa isa);

/// The instruction set that will run: the best for kAuto. Throws InputError if this CPU lacks it.
Isa resolve_isa(Isa wanted, bool (*has)(Isa) = cpu_has);

kernels::Target target_of(Isa wanted);

}  // namespace firmwatt
