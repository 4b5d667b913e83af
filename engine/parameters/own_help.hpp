// What a setting means to one study, where its declaration speaks for them all.
#pragma once

#include <optional>
#include <string_view>

#include "engine/parameters/settings.hpp"

namespace firmwatt {

/// How a setting differs from its declaration, for a command that runs none but these studies.
struct OwnHelp {
  std::string_view name;
  unsigned studies;
  std::string_view help;
  std::optional<std::string_view> usual{};  ///< The default, or an empty text for none.
  std::string_view choices{};
};

/// That of the declaration, if these studies have none of their own.
OwnHelp own_help(const Setting& setting, unsigned studies);

}  // namespace firmwatt
