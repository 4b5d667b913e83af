#include "report/html/repeat_command.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "report/plot/drawing.hpp"

namespace firmwatt::report {
namespace {

constexpr std::size_t kMostItemsAsFlags = 24;
constexpr std::string_view kConfigOpening = " --config /dev/stdin <<'END'\n";

/// A parameter's list is joined by commas; any other flag is repeated.
bool is_joined_list(const std::string& name) { return default_setting(name) != nullptr; }

bool fits_flags(const std::string& name, const Json& value) {
  // These are given in files.
  if (name == "covariance" || is_long_list(name) || value.size() > kMostItemsAsFlags) return false;
  const bool joined = value.is_array() && is_joined_list(name);
  return std::all_of(value.begin(), value.end(), [&](const Json& item) {
    const std::string text = typed_json(item);
    // The flag parser takes [a,b] for a list of its own.
    return !text.empty() && !text.starts_with('[') &&
           text.find_first_of(joined ? ",\n" : "\n") == std::string::npos;
  });
}

std::string flags_text(const std::string& name, const Json& value) {
  if (value.is_boolean()) return value.get<bool>() ? ' ' + flag_of(name) : "";
  std::vector<std::string> items;
  for (const Json& item : value) items.push_back(typed_json(item));
  if (is_joined_list(name)) items = {fmt::to_string(fmt::join(items, ","))};
  std::string text;
  for (const std::string& item : items) text += flag_text(name, item);
  return text;
}

}  // namespace

/// Bytes that a page cannot show are left to printf.
std::string shell_word(std::string_view text) {
  constexpr std::string_view kPlain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.,:/=%@";
  if (!text.empty() && text.find_first_not_of(kPlain) == std::string_view::npos)
    return std::string(text);
  std::string word = "'";
  while (!text.empty()) {
    const auto byte = static_cast<unsigned char>(text.front());
    const std::size_t length = plot::character_length(text);
    if (length == 0 || byte < ' ') {
      word += fmt::format(R"sh('"$(printf '\{:03o}')"')sh", byte);
    } else {
      word += byte == '\'' ? R"('\'')" : text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return word + '\'';
}

std::string flag_text(const std::string& name, const std::string& value) {
  return ' ' + flag_of(name) + (value.starts_with('-') ? '=' : ' ') + shell_word(value);
}

std::string repeat_command(const std::string& command, const Json& parameters, Isa isa,
                           const std::vector<std::string>& words) {
  std::string text = "firmwatt " + command;
  std::string flags = isa == Isa::kPortable ? " --isa portable" : "";
  Json config = Json::object();
  for (const std::string& name : words) {
    if (parameters.contains(name) && fits_flags(name, parameters.at(name)))
      text += ' ' + shell_word(typed_json(parameters.at(name)));
  }
  for (const auto& [name, value] : parameters.items()) {
    if (!fits_flags(name, value)) {
      config[name] = value;
    } else if (std::ranges::count(words, name) == 0) {
      text += flags_text(name, value);
    }
  }
  if (config.empty()) return text + flags;
  const Json document{{"format", kFormatVersion}, {"parameters", config}};
  return fmt::format("{}{}{}{}\nEND", text, flags, kConfigOpening, one_line_json(document));
}

std::optional<std::string> without_record(const std::string& command) {
  const std::size_t config = command.find(kConfigOpening);
  if (command.find("\"record_generation\":[", config) == std::string::npos) return std::nullopt;
  return command.substr(0, config);
}

}  // namespace firmwatt::report
