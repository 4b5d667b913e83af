#include "commands/flags/value.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <stdexcept>
#include <type_traits>

namespace firmwatt {
namespace {

/// Returns false if the setting holds another type.
template <typename Held>
bool store_as(const Setting& setting, const Held& value) {
  Held* const* place = std::get_if<Held*>(&setting.value);
  if (place == nullptr) return false;
  **place = value;
  setting.note_given();
  return true;
}

/// Returns false unless the value is numbers of the setting's own type and range.
bool store_numbers(const Setting& setting, const Value& value) {
  const auto in_range = [&](long double number) { return within(setting.range, number); };
  if (const auto* count = std::get_if<std::uint64_t>(&value))
    return in_range(*count) && store_as(setting, *count);
  const auto* numbers = std::get_if<std::vector<double>>(&value);
  if (numbers == nullptr || numbers->empty() || !std::ranges::all_of(*numbers, in_range))
    return false;
  if (is_list(setting)) return store_as(setting, *numbers);
  return numbers->size() == 1 && (store_as(setting, numbers->front()) ||
                                  store_as(setting, std::optional(numbers->front())));
}

}  // namespace

const void* place_of(const Setting& setting) {
  return std::visit(
      []<typename Held>(const Held& held) -> const void* {
        if constexpr (std::is_same_v<Held, Choice>) {
          return held.value;
        } else {
          return held;
        }
      },
      setting.value);
}

Setting setting_at(Parameters& parameters, const void* place) {
  for (Setting& setting : settings_of(parameters)) {
    if (place_of(setting) == place) return std::move(setting);
  }
  throw std::logic_error("a parameter is not declared");
}

std::string value_text(const Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return *text;
  if (const auto* count = std::get_if<std::uint64_t>(&value)) return fmt::to_string(*count);
  if (const auto* numbers = std::get_if<std::vector<double>>(&value))
    return fmt::to_string(fmt::join(*numbers, ","));
  return fmt::to_string(fmt::join(std::get<std::vector<std::string>>(value), ","));
}

void assign_value(const Setting& setting, const Value& value, std::string_view source) {
  if (const auto* names = std::get_if<std::vector<std::string>>(&value))
    return assign(setting, *names, source);
  // Numbers that do not fit are refused as their text is, so that the message is the same.
  if (!store_numbers(setting, value)) assign_typed(setting, value_text(value), source);
}

}  // namespace firmwatt
