#pragma once

#include <string>

#include "firmwatt/errors.hpp"

namespace firmwatt {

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
