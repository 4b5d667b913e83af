#include "io/config/config.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include <algorithm>
#include <map>
#include <utility>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/config/limits.hpp"
#include "io/config/result_config.hpp"
#include "io/results/json.hpp"
#include "io/table/cells.hpp"
#include "io/table/text_file.hpp"

namespace firmwatt {
namespace {

void append_items(const toml::node& node, ConfigEntry& entry);

/// A list as it is typed after a flag: commas between its values, slashes within a value.
std::string typed_list(const toml::node& node, const std::string& source, const char* separator) {
  ConfigEntry parts{"", {}, false, source};
  if (const toml::array* list = node.as_array()) {
    for (const toml::node& item : *list) parts.items.push_back(typed_list(item, source, "/"));
  } else {
    append_items(node, parts);
  }
  return fmt::to_string(fmt::join(parts.items, separator));
}

/// Each "key=values", in the order of the file, which is that of a sweep's axes.
std::vector<std::string> table_items(const toml::table& table, const std::string& source) {
  std::map<toml::source_position, std::string> by_place;
  for (const auto& [key, node] : table)
    by_place[node.source().begin] = fmt::format("{}={}", key.str(), typed_list(node, source, ","));
  std::vector<std::string> items;
  items.reserve(by_place.size());
  for (auto& [place, item] : by_place) items.push_back(std::move(item));
  return items;
}

void append_items(const toml::node& node, ConfigEntry& entry) {
  if (const toml::array* list = node.as_array()) {
    for (const toml::node& item : *list) append_items(item, entry);
  } else if (node.is_table() && entry.key == "vary") {
    std::ranges::move(table_items(*node.as_table(), entry.source), std::back_inserter(entry.items));
  } else if (node.is_table() && entry.key == "case") {
    entry.items.push_back(
        fmt::to_string(fmt::join(table_items(*node.as_table(), entry.source), ",")));
  } else if (node.is_string()) {
    entry.items.push_back(node.as_string()->get());
  } else if (node.is_integer()) {
    entry.items.push_back(fmt::to_string(node.as_integer()->get()));
  } else if (node.is_floating_point()) {
    entry.items.push_back(fmt::to_string(node.as_floating_point()->get()));
  } else if (node.is_boolean()) {
    entry.items.push_back(fmt::to_string(node.as_boolean()->get()));
  } else {
    throw InputError(
        entry.source +
        ": tables and dates are not read, but for [vary] and [[case]]; write key = value, with a "
        "number, a string or a list");
  }
}

std::vector<ConfigEntry> toml_entries(const std::string& text, const std::string& path) {
  const auto place = [&](const toml::source_region& region) {
    return fmt::format("{}, line {}, column {}", path, region.begin.line, region.begin.column);
  };
  check_toml_limits(text, path);
  toml::table table;
  try {
    table = toml::parse(text);
  } catch (const toml::parse_error& error) {
    throw InputError(
        fmt::format("{}: not valid TOML: {}", place(error.source()), error.description()));
  }
  std::vector<ConfigEntry> entries;
  for (const auto& [key, node] : table) {
    ConfigEntry entry{std::string(key.str()),
                      {},
                      node.is_string(),
                      entry_source(place(node.source()), key.str())};
    // As a number this is the file's version; as a string it is the flag --format.
    if (entry.key == "format" && node.is_integer()) {
      check_format_version(node.as_integer()->get(), entry.source);
      continue;
    }
    append_items(node, entry);
    std::ranges::replace(entry.key, '-', '_');
    if (std::ranges::count(entries, entry.key, &ConfigEntry::key) > 0)
      throw InputError(entry.source + " is given twice; keep one");
    entries.push_back(std::move(entry));
  }
  return entries;
}

}  // namespace

Config read_config(const std::string& path) {
  TextStream stream(ByteStream(path, kMaxTextFileBytes));
  std::string text;
  std::size_t start = 0;  // Of what is not blank.
  while (stream.append_to(text)) {
    start = std::min(text.find_first_not_of(" \t\n", start), text.size());
    if (text.size() > kMaxTomlBytes && text[start] != '{') {
      throw InputError(
          fmt::format("{}: the config is over the limit of {} bytes; give long lists as files, "
                      "with series, units, covariance or cases",
                      path, kMaxTomlBytes));
    }
  }
  if (start == text.size())
    throw InputError(path + phrase(" is empty; add keys, or leave out --config"));
  Config config =
      text[start] == '{' ? result_config(text, path) : Config{toml_entries(text, path), ""};
  config.is_of_fit = text.starts_with("# Fitted to ") || text.starts_with("# Correlated GBMs");
  config.guessed_encoding = stream.guessed_encoding();
  return config;
}

ConfigEntry with_items_apart(ConfigEntry entry) {
  if (std::exchange(entry.is_joined, false)) entry.items = split_trimmed(entry.items[0], ",");
  return entry;
}

std::string entry_source(std::string_view place, std::string_view key) {
  return fmt::format("{}: {}", place, abridged(key, 60));
}

void check_format_version(std::int64_t version, std::string_view source) {
  if (version != kFormatVersion) {
    throw InputError(fmt::format("{}: this release reads format {}, not {}; use a newer firmwatt",
                                 source, kFormatVersion, version));
  }
}

}  // namespace firmwatt
