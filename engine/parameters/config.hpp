#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace firmwatt {

/// A key of a config file, with its value as a user would type it after the flag.
struct ConfigEntry {
  std::string key;
  std::vector<std::string> items;
  bool is_text;        ///< One quoted string, rather than numbers or a list.
  std::string source;  ///< The file, line and column, for messages.
};

/// Reads a TOML config, or the parameters of a JSON result.
std::vector<ConfigEntry> read_config(const std::string& path);

/// "; did you mean X?" for the known word nearest to `word`, or a list of them all if none is near.
std::string suggestion(std::string_view word, const std::vector<std::string>& known);

}  // namespace firmwatt
