#include "engine/parameters/settings.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <type_traits>

#include "engine/parameters/quoting.hpp"
#include "engine/parameters/splitting.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

[[noreturn]] void refuse_value(const Setting& setting, std::string_view source,
                               std::string_view text) {
  throw InputError(fmt::format("{}: {} cannot be used; give {}", source, quote_cell(text),
                               accepted_values(setting)));
}

std::string_view bare_number(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  return text;
}

double parse_real(const Setting& setting, std::string_view text, std::string_view source) {
  const std::string_view number = bare_number(text);
  double value = 0;
  const auto [end, error] = fast_float::from_chars(number.begin(), number.end(), value);
  if (error != std::errc() || end != number.end() || !within(setting.range, value)) {
    refuse_value(setting, source, text);
  }
  return value;
}

std::uint64_t parse_count(const Setting& setting, std::string_view text, std::string_view source) {
  const std::string_view number = bare_number(text);
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(number.begin(), number.end(), value);
  if (error == std::errc() && end == number.end() && within(setting.range, value)) return value;
  // Past 2^53 a number such as 1e19 may not be the integer that was typed.
  const double real = parse_real(setting, text, source);
  if (real != std::floor(real) || real >= 0x1p53) refuse_value(setting, source, text);
  return static_cast<std::uint64_t>(real);
}

void check_range(const Setting& setting) {
  const auto check = [&](auto value) {
    if (!within(setting.range, value))
      refuse_value(setting, spelt(setting.name), fmt::to_string(value));
  };
  if (const auto* real = std::get_if<double*>(&setting.value)) check(**real);
  if (const auto* count = std::get_if<std::uint64_t*>(&setting.value)) check(**count);
  if (const auto* optional = std::get_if<std::optional<double>*>(&setting.value)) {
    if (**optional) check(***optional);
  }
  if (const auto* list = std::get_if<std::vector<double>*>(&setting.value)) {
    // A record is long, and this test is far quicker than one in long double.
    const auto low = static_cast<double>(setting.range.low);
    const auto high = static_cast<double>(setting.range.high);
    for (const double item : **list) {
      if (!(low < item && item < high) && (item != 0 || low != 0 || setting.range.open))
        check(item);
    }
  }
  const auto* choice = std::get_if<Choice>(&setting.value);
  if (choice != nullptr && *choice->value >= choice->names.size())
    refuse_value(setting, spelt(setting.name), fmt::to_string(*choice->value));
}

std::string named_text(const std::vector<Setting>& settings, std::string_view name) {
  return text_of(*std::ranges::find(settings, name, &Setting::name));
}

}  // namespace

const std::vector<Setting>& default_settings() {
  // Never destroyed, as a thread may run a study while the program exits.
  static const auto* const kSettings = new std::vector<Setting>(settings_of(*new Parameters));
  return *kSettings;
}

const Setting* default_setting(std::string_view name) {
  const auto found = std::ranges::find(default_settings(), name, &Setting::name);
  return found == default_settings().end() ? nullptr : &*found;
}

bool within(const Range& range, long double value) {
  return range.open ? range.low < value && value < range.high
                    : range.low <= value && value <= range.high;
}

std::string flag_of(std::string_view name) {
  std::string flag = "--" + std::string(name);
  std::ranges::replace(flag, '_', '-');
  return flag;
}

bool is_long_list(std::string_view name) {
  return name == "returns" || name == "holding_hours" || name == "holding_powers" ||
         name == "holding_units" || name == "site_model" || name == "site_weather" ||
         name == "refit_values" || name == "plant_correlations" || name == "holding_widths" ||
         name == "refit_errors" ||
         (name.starts_with("record_") && name != "record_step" && name != "record_dates");
}

bool is_list(const Setting& setting) {
  return std::holds_alternative<std::vector<double>*>(setting.value) ||
         std::holds_alternative<std::vector<std::string>*>(setting.value);
}

bool is_switch(const Setting& setting) {
  const auto* choice = std::get_if<Choice>(&setting.value);
  return choice != nullptr && choice->names.back() == "true";
}

bool is_in_force(const Setting& setting, Study study) {
  return (setting.studies & study) != 0 &&
         (setting.given == nullptr || *setting.given || study == kHedge || study == kOutage);
}

bool is_derived(const Setting& setting, const Parameters& parameters) {
  const std::string_view name = setting.name;
  if (!parameters.plant_p0.empty()) return name == "p0" || name == "mu" || name == "sigma";
  return parameters.process == Process::kSite && !parameters.start_from_p0 && name == "p0";
}

bool needs_plants(const Setting& setting, Study study) {
  const std::string_view name = setting.name;
  if (name.starts_with("plant_")) return true;
  if (study == kAllocate)
    return name == "p0" || name == "mu" || name == "sigma" || name == "horizon";
  return name == "correlation" || name == "weights";
}

std::string accepted_values(const Setting& setting) {
  const Range& range = setting.range;
  if (const auto* choice = std::get_if<Choice>(&setting.value)) {
    return fmt::format("one of {}", fmt::join(choice->names, ", "));
  }
  if (std::holds_alternative<std::vector<std::string>*>(setting.value)) return "a list of names";
  if (std::holds_alternative<std::uint64_t*>(setting.value)) {
    return fmt::format("a whole number from {} to {}", static_cast<std::uint64_t>(range.low),
                       static_cast<std::uint64_t>(range.high));
  }
  return fmt::format("{} {} {:g} {} {:g}", is_list(setting) ? "a list of numbers" : "a number",
                     range.open ? "above" : "from", static_cast<double>(range.low),
                     range.open ? "and below" : "to", static_cast<double>(range.high));
}

std::string text_of(const Setting& setting) {
  if (const auto* real = std::get_if<double*>(&setting.value)) return fmt::to_string(**real);
  if (const auto* optional = std::get_if<std::optional<double>*>(&setting.value))
    return **optional ? fmt::to_string(***optional) : "";
  if (const auto* count = std::get_if<std::uint64_t*>(&setting.value))
    return fmt::to_string(**count);
  if (const auto* choice = std::get_if<Choice>(&setting.value)) {
    return std::string(choice->names.at(*choice->value));
  }
  return "";
}

std::string text_of(Execution execution, std::string_view name) {
  return named_text(settings_of(execution), name);
}

std::string text_of(Parameters parameters, std::string_view name) {
  return named_text(settings_of(parameters), name);
}

std::string process_name(Process process) { return text_of({.process = process}, "process"); }

void assign(const Setting& setting, std::span<const std::string> items, std::string_view source) {
  if (items.empty() || (items.size() > 1 && !is_list(setting))) {
    refuse_value(setting, source, fmt::to_string(fmt::join(items, ",")));
  }
  setting.note_given();
  if (const auto* real = std::get_if<double*>(&setting.value)) {
    **real = parse_real(setting, items[0], source);
  } else if (const auto* optional = std::get_if<std::optional<double>*>(&setting.value)) {
    **optional = parse_real(setting, items[0], source);
  } else if (const auto* count = std::get_if<std::uint64_t*>(&setting.value)) {
    **count = parse_count(setting, items[0], source);
  } else if (const auto* list = std::get_if<std::vector<double>*>(&setting.value)) {
    (*list)->clear();
    for (const std::string& item : items) (*list)->push_back(parse_real(setting, item, source));
  } else if (const auto* names = std::get_if<std::vector<std::string>*>(&setting.value)) {
    (*names)->assign(items.begin(), items.end());
  } else {
    const auto& choice = std::get<Choice>(setting.value);
    // Capitals matter in one place only: mW is not MW.
    const auto found = std::ranges::find_if(choice.names, [&](std::string_view name) {
      const auto small = [](unsigned char c) { return std::tolower(c); };
      return std::ranges::equal(name, items[0], {}, small, small) && items[0] != "mW";
    });
    if (found == choice.names.end()) refuse_value(setting, source, items[0]);
    *choice.value = static_cast<std::uint8_t>(found - choice.names.begin());
  }
}

void assign_typed(const Setting& setting, const std::string& text, std::string_view source) {
  if (!is_list(setting)) return assign(setting, {&text, 1}, source);
  auto* const* numbers = std::get_if<std::vector<double>*>(&setting.value);
  std::vector<std::string> names;
  if (numbers != nullptr) (*numbers)->clear();
  for_each_part(text, ",", [&](std::string_view item) {
    if (numbers != nullptr) {
      (*numbers)->push_back(parse_real(setting, item, source));
    } else {
      names.emplace_back(item);
    }
  });
  if (numbers == nullptr) assign(setting, names, source);
}

Parameters deciding_parameters(Study study, Parameters parameters, std::string_view figure) {
  // A caller's own study may read any of them.
  if (study == kPaths && !parameters.own.empty()) return parameters;
  const std::vector<Setting> settings = settings_of(parameters);
  for (std::size_t i = 0; i < settings.size(); ++i) {
    const Setting& setting = settings[i];
    if ((setting.studies & study) == 0 ||
        !((setting.only_reads != nullptr && setting.only_reads(study, parameters)) ||
          (setting.spares != nullptr && setting.spares(study, figure))))
      continue;
    const auto reset = [&]<typename Held>(const Held& place) {
      if constexpr (std::is_same_v<Held, Choice>) {
        *place.value = *std::get<Held>(default_settings()[i].value).value;
      } else {
        *place = *std::get<Held>(default_settings()[i].value);
      }
    };
    std::visit(reset, setting.value);
    // The hedge alone runs the same whether or not its reliability was given.
    if (setting.given != nullptr && study == kHedge) *setting.given = false;
  }
  return parameters;
}

void check_ranges(Study study, Parameters parameters, Execution execution) {
  for (const auto& settings : {settings_of(parameters), settings_of(execution)}) {
    for (const Setting& setting : settings) {
      if ((setting.studies & study) != 0 && !is_derived(setting, parameters)) check_range(setting);
    }
  }
  if ((study & (kGeneration | kOutage)) != 0 && parameters.paths == 0) {
    throw InputError(
        phrase("--paths: {} has nothing to show for 0 paths; give at least 1", name_of(study)));
  }
  if ((study & kPolicies) != 0 && parameters.demand < 1e-30) {
    throw InputError(phrase("--demand: {} needs a demand of at least 1e-30, not {}", name_of(study),
                            parameters.demand));
  }
}

}  // namespace firmwatt
