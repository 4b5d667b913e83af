// The one declaration of every parameter. Flags, config keys, help, checks and the JSON echo all
// come from it.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "firmwatt/parameters.hpp"

namespace firmwatt {

/// A bit for each study, by which a parameter says who takes it.
enum Study : std::uint16_t {
  kHedge = 1,
  kReserve = 2,
  kAllocate = 4,
  kOutage = 8,
  // The rest are not studies.
  kPaths = 1 << 13,          ///< The generation alone.
  kFixedScenario = 1 << 14,  ///< Takes only the settings that every study shares.
  kStress = 1 << 15,         ///< Marks the settings that leave the paper's assumptions.
};

/// The studies that run a policy on paths of the generation.
inline constexpr unsigned kPolicies = kHedge | kReserve;
/// Whatever draws such paths.
inline constexpr unsigned kGeneration = kPolicies | kPaths;
inline constexpr unsigned kEveryStudy = kPolicies | kAllocate | kOutage;

inline constexpr std::uint64_t kMaxPaths = 1'000'000'000'000'000;
inline constexpr std::uint64_t kMostThreads = 1024;
inline constexpr std::uint64_t kMostRefits = 1000;

/// An enumeration, with its names in order.
struct Choice {
  std::uint8_t* value;
  std::vector<std::string_view> names;
};

struct Range {
  long double low = 0;
  long double high = 0;
  bool open = false;  ///< The ends themselves are excluded.
};

bool within(const Range& range, long double value);

/// A parameter, bound to the place where its value is kept.
struct Setting {
  std::string_view name;
  unsigned studies;
  std::variant<double*, std::optional<double>*, std::uint64_t*, std::vector<double>*,
               std::vector<std::string>*, Choice>
      value;
  Range range;
  std::string_view unit;
  std::string_view help;
  /// Unless null, set once the setting is given. Only hedge and outage use the setting without
  /// that.
  bool* given = nullptr;
  std::optional<Process> process{};  ///< The process that alone uses it, if there is one.
  std::optional<Policy> policy{};    ///< Likewise for a policy of the hedge.

  /// Whether it decides only how the study's tallies are read. Cases that differ in nothing else
  /// are simulated once.
  bool (*only_reads)(Study, const Parameters&) = nullptr;
  /// Whether this figure of the study does not depend on it, though others do.
  bool (*spares)(Study, std::string_view figure) = nullptr;
  bool* implies = nullptr;  ///< Unless null, a switch that giving the setting turns on.

  void note_given() const {
    for (bool* flag : {given, implies}) {
      if (flag != nullptr) *flag = true;
    }
  }

  /// Whether the process uses it. The size of a site's plant applies to its record too.
  [[nodiscard]] bool serves(Process chosen) const {
    return process.value_or(chosen) == chosen || (name == "scale" && chosen == Process::kReplay);
  }
};

std::vector<Setting> settings_of(Parameters& parameters);
std::vector<Setting> settings_of(Execution& execution);
/// The parameters' settings in the same order, with their default values, which must not be
/// changed.
const std::vector<Setting>& default_settings();
/// One of those, or null if no parameter has this name.
const Setting* default_setting(std::string_view name);

std::string flag_of(std::string_view name);
/// Whether it names a list that can be too long to show, such as measured returns or a table.
bool is_long_list(std::string_view name);
bool is_list(const Setting& setting);
/// Whether its values are false and true.
bool is_switch(const Setting& setting);
/// Whether the study has the setting, and does not wait for it to be given.
bool is_in_force(const Setting& setting, Study study);

/// Whether the study works the setting out by itself, so that its value is no input.
bool is_derived(const Setting& setting, const Parameters& parameters);

/// Whether the study uses the setting only with --plants or --plant-count.
bool needs_plants(const Setting& setting, Study study);

/// What the setting accepts, such as "a number from 0 to 1000".
std::string accepted_values(const Setting& setting);

/// The value as a user would type it; empty if it has none.
std::string text_of(const Setting& setting);

/// The name of an execution setting's or a parameter's value.
std::string text_of(Execution execution, std::string_view name);
std::string text_of(Parameters parameters, std::string_view name);
/// As --process takes it.
std::string process_name(Process process);

/// Parses, checks and stores one item, or a list's items. `source` names the flag or config line.
void assign(const Setting& setting, std::span<const std::string> items, std::string_view source);
/// The same for text as it is typed after a flag, where commas part a list's items.
void assign_typed(const Setting& setting, const std::string& text, std::string_view source);

/// The parameters, with the defaults in place of those that decide only how the tallies are read.
/// With a `figure`, also in place of those that it does not depend on.
Parameters deciding_parameters(Study study, Parameters parameters, std::string_view figure = "");

/// Throws InputError for the first value outside its range.
void check_ranges(Study study, Parameters parameters, Execution execution);

}  // namespace firmwatt
