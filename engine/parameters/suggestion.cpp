#include "engine/parameters/suggestion.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <numeric>
#include <set>
#include <utility>

namespace firmwatt {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced =
          diagonal + (std::tolower(static_cast<unsigned char>(letter)) == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

/// A family of names that differ only in a last number stands once, as in "survival_N".
std::string choices_text(const std::vector<std::string>& known) {
  constexpr std::ptrdiff_t kFewestInFamily = 4;
  const auto family_of = [](const std::string& name) {
    const std::size_t end = name.find_last_not_of("0123456789.");
    const bool is_numbered = end < name.size() - 1 && name[end] == '_';
    return is_numbered ? name.substr(0, end + 1) + 'N' : name;
  };
  std::map<std::string, std::ptrdiff_t> sizes;
  for (const std::string& name : known) ++sizes[family_of(name)];
  std::vector<std::string> choices;
  std::set<std::string> listed;
  for (const std::string& name : known) {
    std::string choice = sizes[family_of(name)] >= kFewestInFamily ? family_of(name) : name;
    if (listed.insert(choice).second) choices.push_back(std::move(choice));
  }
  return fmt::to_string(fmt::join(choices, ", "));
}

}  // namespace

std::string suggestion(std::string_view word, const std::vector<std::string>& known) {
  // No name is that long, and the distance takes time in proportion to the length.
  constexpr std::size_t kLongestWord = 200;
  word = word.substr(0, kLongestWord);
  const auto distance = [&](const std::string& other) {
    const std::string_view bare = word.substr(std::min(word.find_first_not_of('-'), word.size()));
    if (word.size() > 3 && other.starts_with(word)) return std::size_t{1};
    const std::size_t edits = edit_distance(word, other);
    return bare.size() > 4 && other.ends_with(bare) ? std::min<std::size_t>(edits, 2) : edits;
  };
  const std::string& nearest = *std::ranges::min_element(known, {}, distance);
  if (distance(nearest) <= std::max<std::size_t>(2, word.size() / 3))
    return fmt::format("; did you mean {}?", nearest);
  constexpr std::size_t kLongestList = 500;
  const std::string choices = choices_text(known);
  return choices.size() > kLongestList ? "; the nearest is " + nearest : "; choose from " + choices;
}

}  // namespace firmwatt
