// What a conclusion says of the record that a model was fitted to.
#pragma once

#include <string>

#include "engine/studies/study.hpp"

namespace firmwatt {

/// Sentences, each before a space, on the main figure's total interval and its two parts, or on
/// their absence. Empty if the model was not fitted.
std::string record_sentences(const Parameters& p, const AnyResult& result);

/// The total interval in brackets, after a space. Empty if there is none.
std::string total_aside(const Estimate& estimate);

}  // namespace firmwatt
