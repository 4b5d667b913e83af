// The middle stage of pairing: each file's step, and the step of the record.
#pragma once

#include <span>

#include "analysis/site/pairing/pairing.hpp"

namespace firmwatt {

/// Sets each file's step, and returns the finest, at which the others' readings are held. Throws
/// InputError if holding would hide the nights.
double settle_steps(std::span<SiteFile> files, Remarks& remarks);

}  // namespace firmwatt
