#pragma once

#include <string>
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

}  // namespace firmwatt
