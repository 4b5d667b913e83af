// A parameter that a sweep varies. All that it knows of the parameter comes from the settings.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/parameters/settings.hpp"

namespace firmwatt {

/// Works out what follows from a case's other parameters: the table of a caller's own policy. It
/// also gets the place of the listed case that the case comes from.
using CaseCompleter = std::function<void(Parameters&, std::size_t listed_case)>;

struct Variable {
  enum class Kind : std::uint8_t { kReal, kCount, kChoice, kNumbers, kNames };

  std::string name;         ///< "sigma", or "means_2" for one item of a list.
  std::string parameter{};  ///< "sigma", or "means" for any item of that list.
  /// The parameter's place in settings_of(Parameters&). Those of Parameters::own have none.
  std::optional<std::size_t> setting{};
  std::optional<std::size_t> item{};  ///< Its place in the list.
  Kind kind = Kind::kReal;
  std::string_view unit{};
  /// It takes only multiples of this, such as 1 for a count. It is 0 if any value will do.
  double grain = 0;
  bool log = false;  ///< Its values were spaced by equal ratios.
  /// As a user would type them. An empty one leaves the parameter as it is.
  std::vector<std::string> values{};
  std::size_t stride = 1;  ///< How many cases in a row share a value.

  [[nodiscard]] bool is_number() const { return kind == Kind::kReal || kind == Kind::kCount; }
  [[nodiscard]] const std::string& value(std::size_t index) const {
    return values[index / stride % values.size()];
  }
};

/// Everything that the study can vary, as yet without values.
std::vector<Variable> variables_of(Study study, Parameters base);

/// The variable of this name, in any case and with - or _. Throws InputError if there is none.
const Variable& find_variable(const std::vector<Variable>& known, std::string_view name,
                              std::string_view source);

/// Throws InputError unless the text is the kind of value that the variable takes. A number out
/// of range passes: it spoils only its own case.
void check_spelling(const Variable& variable, const std::string& text, std::string_view source);

/// Stores the value in the parameters, whose settings are given too. Throws InputError if it is
/// invalid.
void assign(const Variable& variable, const std::string& text, Parameters& parameters,
            const std::vector<Setting>& settings);

/// The finite number that the whole text spells.
std::optional<long double> spelled_number(std::string_view text);

/// What may stand between the items of one value of a list.
inline constexpr std::string_view kItemSeparators = "/,";

}  // namespace firmwatt
