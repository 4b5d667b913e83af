#include "engine/parameters/wording.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <utility>

#include "engine/parameters/prefixed_names.hpp"
#include "engine/parameters/settings.hpp"

namespace firmwatt {
namespace {

std::atomic<Spelling> chosen_spelling = Spelling::kMembers;
thread_local const PrefixedNames* prefixed_names = nullptr;

/// The word after a flag as that flag's value, or nothing if the word goes on with the sentence.
std::string as_value(std::string_view name, std::string_view word) {
  constexpr std::array<std::string_view, 15> kReadersWords{
      "best",  "comma",    "dmy",   "end",     "mdy", "middle", "no",  "none",
      "point", "portable", "start", "swapped", "yes", "ymd",    "zero"};
  const auto has_only = [&](std::string_view set) {
    return word.find_first_not_of(set) == word.npos;
  };
  const Setting* setting = default_setting(name);
  const Choice* choice = setting == nullptr ? nullptr : std::get_if<Choice>(&setting->value);
  if (word.empty()) return "";
  // A number, or a stand-in such as {} or FILE.
  if (has_only("0123456789.e-") || has_only("ABCDEFGHIJKLMNOPQRSTUVWXYZ") ||
      (word.find('{') != word.npos && choice == nullptr))
    return std::string(word);
  const bool is_text = word.find_first_of("0123456789={./") != word.npos ||
                       std::ranges::count(kReadersWords, word) > 0 ||
                       (choice != nullptr && std::ranges::count(choice->names, word) > 0);
  if (!is_text) return "";
  return chosen_spelling == Spelling::kKeywords ? fmt::format("\"{}\"", word) : std::string(word);
}

}  // namespace

Spelling choose_spelling(Spelling spelling) { return chosen_spelling.exchange(spelling); }

PrefixedNames::PrefixedNames(std::string_view text, std::span<const std::string_view> changed)
    : prefix(text), names(changed), outer_(std::exchange(prefixed_names, this)) {}

PrefixedNames::~PrefixedNames() { prefixed_names = outer_; }

std::string spelt(std::string_view name) {
  std::string whole(name);
  if (prefixed_names != nullptr && std::ranges::count(prefixed_names->names, name) > 0)
    whole.insert(0, prefixed_names->prefix);
  if (chosen_spelling == Spelling::kFlags) return flag_of(whole);
  return whole + (chosen_spelling == Spelling::kKeywords && name == "from" ? "_" : "");
}

std::string phrase(std::string_view text) {
  std::string worded;
  const bool has_flags = chosen_spelling == Spelling::kFlags;
  while ((!has_flags || prefixed_names != nullptr) && text.find("--") != text.npos) {
    worded += text.substr(0, text.find("--"));
    text.remove_prefix(text.find("--") + 2);
    std::string name(
        text.substr(0, text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-")));
    text.remove_prefix(name.size());
    std::ranges::replace(name, '-', '_');
    worded += spelt(name);
    if (has_flags) continue;
    if (text == " ") return worded + '=';  // The caller appends the value.
    if (!text.starts_with(' ') || text.starts_with(" --")) continue;
    std::string_view word = text.substr(1, text.find(' ', 1) - 1);
    word = word.substr(0, word.find_last_not_of(",;:.)") + 1);
    if (const std::string value = as_value(name, word); !value.empty()) {
      worded += '=' + value;
      text.remove_prefix(word.size() + 1);
    }
  }
  return worded + std::string(text);
}

}  // namespace firmwatt
