// A Python caller's own functions, as studies and as policies.
#pragma once

#include <nanobind/nanobind.h>

#include <memory>

#include "analysis/sweep/cases/variable.hpp"
#include "engine/studies/evaluator.hpp"

namespace firmwatt {

/// Takes a Function of firmwatt/_functions.py, which must outlive the study's runs.
std::shared_ptr<const EvaluatorStudy> study_of(nanobind::handle function);

/// Takes such a Policy of firmwatt/_holdings.py for each listed case that has one, and maybe one
/// for kEveryCase. They must outlive the completer.
CaseCompleter policies_of(const nanobind::dict& policies, Isa isa);

}  // namespace firmwatt
