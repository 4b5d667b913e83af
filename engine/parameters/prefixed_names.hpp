// Lets shared code name the right parameters when it works for one of several inputs.
#pragma once

#include <span>
#include <string_view>

namespace firmwatt {

/// While it lives, this thread's messages put a prefix before these parameters' names, as in
/// load_unit for unit. See wording.hpp.
class PrefixedNames {
 public:
  PrefixedNames(std::string_view text, std::span<const std::string_view> changed);
  PrefixedNames(const PrefixedNames&) = delete;
  PrefixedNames& operator=(const PrefixedNames&) = delete;
  ~PrefixedNames();

  std::string_view prefix;
  std::span<const std::string_view> names;

 private:
  const PrefixedNames* outer_;
};

}  // namespace firmwatt
