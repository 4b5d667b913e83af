// The refits of a fitted model, on their way into a config and out of one.
#pragma once

#include <cstddef>
#include <string>

#include "analysis/fit/refit.hpp"
#include "commands/request.hpp"
#include "io/config/config.hpp"

namespace firmwatt {

/// How many refits fit is to make.
std::size_t refits_flag(const Request& request);

/// The last lines of a TOML config.
std::string refit_entries(const Refits& refits);

/// Whether the command gives estimates, which refits can widen.
bool uses_refits(const Request& request);

/// A fitted parameter of the config is certain if a flag takes its place, even with the same value.
/// Call it before the flags are applied.
void make_overridden_certain(const Config& config, const Arguments& arguments, Parameters& p);

/// Warns if a stored model was fitted, and has no refits. `is_of_fit` is the config's.
void warn_of_missing_refits(const Request& request, bool is_of_fit);

}  // namespace firmwatt
