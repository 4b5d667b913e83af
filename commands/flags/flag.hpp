// Flags that are not a study's parameters. Each is one member of a small struct, and that line
// gives it its help, its check, a config key and a Python keyword.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "commands/flags/value.hpp"

namespace firmwatt {

/// Where a value comes from. A later origin overrides an earlier one.
enum class Origin : std::uint8_t { kDefault, kConfig, kTyped };

inline constexpr std::string_view kDataTopic = "Measured data";
inline constexpr std::string_view kReadingTopic = "How to read a file";
inline constexpr std::string_view kLoadReadingTopic = "How to read the load alone";
inline constexpr std::string_view kGenerationTopic = "Generation";
inline constexpr std::string_view kStudyTopic = "Demand and equipment";
inline constexpr std::string_view kSimulationTopic = "Simulation";
inline constexpr std::string_view kRunTopic = "Long runs";
inline constexpr std::string_view kOutputTopic = "Output";
inline constexpr std::string_view kStoredTopic = "Stored data, which a file or a config fills in";

/// What help and the front ends know of a flag or a parameter.
struct FlagSpec {
  std::string name;
  /// Empty for a switch. In a config, a FILE is relative to the config's folder.
  std::string placeholder;
  std::string help;
  std::string_view topic{};  ///< The heading under which help lists it.
  /// It may be given several times, or with several values. In a config it takes a list.
  bool repeatable = false;
  bool is_output = false;  ///< It names a file that is written.

  /// Whether help lists it with measured data, or with how to read them.
  [[nodiscard]] bool is_about_data() const {
    return topic == kDataTopic || topic == kReadingTopic || topic == kLoadReadingTopic;
  }
};

/// As the help of a command that runs these studies shows it, with its unit and its default.
FlagSpec describe_setting(const Setting& setting, unsigned studies);
/// That default, which is its present value unless the studies have their own. Empty for none.
std::string default_text(const Setting& setting, unsigned studies);

class Flag;

/// The base of a struct of flags. Its members list themselves here as they are constructed.
struct FlagGroup {
  explicit FlagGroup(std::string_view heading) : topic(heading) {}
  FlagGroup(const FlagGroup&) = delete;
  FlagGroup& operator=(const FlagGroup&) = delete;
  virtual ~FlagGroup() = default;

  std::string_view topic;
  std::vector<Flag*> members;
};

class Flag : public FlagSpec {
 public:
  Flag(FlagGroup* group, FlagSpec spec);
  Flag(const Flag&) = delete;
  Flag& operator=(const Flag&) = delete;
  virtual ~Flag() = default;

  /// These three do not count as a use of the value.
  [[nodiscard]] bool given() const { return origin_ != Origin::kDefault; }
  [[nodiscard]] bool typed() const { return origin_ == Origin::kTyped; }
  [[nodiscard]] const std::vector<std::string>& texts() const { return texts_; }

  /// Whether the command has asked for the value.
  [[nodiscard]] bool was_used() const { return used_; }

  /// Checks and stores the value. `source` names the flag or the config's line in an InputError.
  void set(std::vector<std::string> texts, Origin origin, std::string_view source);
  void reset() { set({}, Origin::kDefault, ""); }

  /// Rewords the help, for a command in which the flag has a meaning of its own.
  Flag& about(std::string text) {
    help = std::move(text);
    return *this;
  }

 protected:
  void use() const { used_ = true; }

 private:
  virtual void parse(std::string_view source) = 0;

  std::vector<std::string> texts_;
  Origin origin_ = Origin::kDefault;
  mutable bool used_ = false;
};

/// Reads a number as a parameter's is read. `source` names it in an InputError.
template <typename Number>
Number flag_number(const std::string& text, std::string_view source, Range range) {
  Number value{};
  assign_typed({"", 0, &value, range, "", ""}, text, source);
  return value;
}

bool parse_switch(const std::string& text, std::string_view source);

/// A flag with a value, which reads like a std::optional.
template <typename Held>
class FlagOf : public Flag {
 public:
  /// `range` is that of a number.
  FlagOf(FlagGroup* group, const char* key, std::string shown, std::string text, Range range = {})
      : Flag(group, {key, std::move(shown), std::move(text)}), range_(range) {
    repeatable = std::is_same_v<Held, std::vector<std::string>>;
  }

  /// Zero or empty if the flag was not given.
  const Held& operator*() const {
    use();
    return value_;
  }
  const Held* operator->() const { return &**this; }
  /// Whether it was given, or for a switch whether it is on.
  explicit operator bool() const {
    use();
    if constexpr (std::is_same_v<Held, bool>) return value_;
    return given();
  }
  [[nodiscard]] std::optional<Held> get() const {
    return given() ? std::optional(**this) : std::nullopt;
  }
  [[nodiscard]] Held value_or(const Held& usual) const { return given() ? **this : usual; }

 private:
  void parse(std::string_view source) override {
    if constexpr (std::is_same_v<Held, std::vector<std::string>>) {
      value_ = texts();
    } else if (texts().empty()) {
      value_ = {};
    } else if constexpr (std::is_same_v<Held, std::string>) {
      value_ = texts()[0];
    } else if constexpr (std::is_same_v<Held, bool>) {
      value_ = parse_switch(texts()[0], source);
    } else {
      value_ = flag_number<Held>(texts()[0], source, range_);
    }
  }

  Range range_;
  Held value_{};
};

using RealFlag = FlagOf<double>;
using CountFlag = FlagOf<std::uint64_t>;
using TextFlag = FlagOf<std::string>;
using RepeatedFlag = FlagOf<std::vector<std::string>>;

/// It takes no value, and a config gives it as true or false.
struct SwitchFlag : FlagOf<bool> {
  SwitchFlag(FlagGroup* group, const char* key, const char* text) : FlagOf(group, key, "", text) {}
};

/// It names a file that the command writes.
struct OutputFlag : TextFlag {
  OutputFlag(FlagGroup* group, const char* key, const char* text)
      : TextFlag(group, key, "FILE", text) {
    is_output = true;
  }
};

}  // namespace firmwatt
