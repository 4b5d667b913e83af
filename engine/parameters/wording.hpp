// Messages name parameters, and each front end spells those in its own way.
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <string>
#include <string_view>

namespace firmwatt {

enum class Spelling : std::uint8_t {
  kMembers,   ///< C++, and the default: battery_power, and process=site.
  kKeywords,  ///< Python: battery_power, from_, and process="site".
  kFlags,     ///< The command line: --battery-power, and --process site.
};

/// A front end calls this as it starts. Returns the spelling that it replaces.
Spelling choose_spelling(Spelling spelling);

/// The parameter of this name, as a message shows it.
std::string spelt(std::string_view name);

/// Spells the parameters in a text of our own, which writes them as flags, perhaps with a value.
std::string phrase(std::string_view text);

/// As fmt::format. The parameters are spelt before the arguments are filled in, so a user's text,
/// such as the name of a file or a column, is never changed.
template <typename... Values>
requires(sizeof...(Values) > 0) std::string
    phrase(fmt::format_string<Values...> text, Values&&... values) {
  const fmt::string_view written = text;
  return fmt::vformat(phrase({written.data(), written.size()}), fmt::make_format_args(values...));
}

}  // namespace firmwatt
