#pragma once

#include <string>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

/// Tests read messages as the command line spells them.
inline const Spelling kSpellingOfLibrary = choose_spelling(Spelling::kFlags);

/// The message of the InputError that `run` throws.
template <typename Run>
std::string refusal(Run run) {
  try {
    run();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace firmwatt
