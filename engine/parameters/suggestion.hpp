#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace firmwatt {

/// "; did you mean X?" for the known word nearest to `word`, or if none is near a list of them
/// all, unless that would be too long to read.
std::string suggestion(std::string_view word, const std::vector<std::string>& known);

}  // namespace firmwatt
