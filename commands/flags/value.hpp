#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "engine/parameters/settings.hpp"

namespace firmwatt {

/// What a flag was given: text as it is typed, or from a program names, a count or numbers.
using Value =
    std::variant<std::string, std::vector<std::string>, std::uint64_t, std::vector<double>>;

/// Where the setting keeps its value, which identifies it.
const void* place_of(const Setting& setting);
Setting setting_at(Parameters& parameters, const void* place);
/// As in setting_of(p, p.demand).
Setting setting_of(Parameters& parameters, const auto& member) {
  return setting_at(parameters, &member);
}

/// The value as a user would type it.
std::string value_text(const Value& value);

/// Checks the value and stores it. `source` names the flag in the message of an InputError.
void assign_value(const Setting& setting, const Value& value, std::string_view source);

}  // namespace firmwatt
