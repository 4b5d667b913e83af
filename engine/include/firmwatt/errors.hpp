#pragma once

#include <stdexcept>

namespace firmwatt {

/// The input cannot be used. The message names the cause and what would be right.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// The run was asked to stop before it had finished.
class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("interrupted") {}
};

}  // namespace firmwatt
