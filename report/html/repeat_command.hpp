#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/results/json.hpp"

namespace firmwatt::report {

/// A longer command is too long to read or to print.
inline constexpr std::size_t kLongestCommand = 4000;

/// The text as one word of a POSIX shell.
std::string shell_word(std::string_view text);
/// A space, then a flag and its value for that shell.
std::string flag_text(const std::string& name, const std::string& value);

/// The shell command that runs `command` with a result's parameters. Those named in `words` follow
/// no flag. What flags cannot carry, such as a covariance matrix, comes in a here-document.
/// `isa` is the one that ran, and is named only if it changes the results.
std::string repeat_command(const std::string& command, const Json& parameters, Isa isa = Isa::kAuto,
                           const std::vector<std::string>& words = {});

/// Such a command without its data, if those hold a site's record.
std::optional<std::string> without_record(const std::string& command);

}  // namespace firmwatt::report
