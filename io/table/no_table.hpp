#pragma once

#include <string>

#include "firmwatt/errors.hpp"

namespace firmwatt {

/// The input is empty, or of a kind that holds no table. Such a sheet or member of an archive is
/// passed over, whereas a damaged one might be the one that was meant.
class NoTable : public InputError {
 public:
  using InputError::InputError;
};

[[noreturn]] inline void refuse_markup(const std::string& name) {
  throw NoTable(
      name +
      ": this is XML or HTML, and no Green Button feed; open it, and save it as .xlsx or CSV");
}

}  // namespace firmwatt
