#pragma once

#include <string_view>

#include "engine/output/json.hpp"

namespace firmwatt {

/// Throws InputError with `source`, the line and the column if the text is not JSON. Values nested
/// deeper than any of our files are dropped, because copying and printing JSON recurse.
Json parse_json(std::string_view text, std::string_view source);

}  // namespace firmwatt
