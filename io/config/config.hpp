#pragma once

#include <cstdint>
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
  /// The one item holds numbers with commas between them, as millions of items would be too large.
  bool is_joined = false;
};

struct Config {
  std::vector<ConfigEntry> entries;
  std::string study;              ///< The command that wrote it, if it is a JSON result.
  bool guessed_encoding = false;  ///< The text is not Unicode, and was read as Windows-1252.
  bool is_of_fit = false;  ///< It opens with the comment that fit gives a parametric process.
};

/// Reads a TOML config, or the parameters of a JSON result.
Config read_config(const std::string& path);

/// The entry with an item for each of its joined numbers.
ConfigEntry with_items_apart(ConfigEntry entry);

/// The `source` of the entry with this key.
std::string entry_source(std::string_view place, std::string_view key);

/// Throws InputError unless this release reads that version of configs and results.
void check_format_version(std::int64_t version, std::string_view source);

}  // namespace firmwatt
