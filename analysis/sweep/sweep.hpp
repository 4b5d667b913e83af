// Which cases a sweep has, and the parameters of each.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "analysis/sweep/cases/variable.hpp"
#include "io/results/json.hpp"

namespace firmwatt {

/// A sweep as a user states it. Its cases are every combination of one of `cases`, one point of
/// the hypercube, and one value of each other entry of `vary`. The last of these changes fastest.
struct SweepSpec {
  StudyRef study = all_studies().front()->id;
  Parameters base{};
  /// Such as "sigma=0.1:0.5:9" or "steps=30,300".
  std::vector<std::string> vary{};
  /// The points of a Latin hypercube over the ranges that have no count, such as "mu=0:0.2".
  std::uint64_t latin = 0;
  /// Such as "sigma=0.2,steps=30,label=calm".
  std::vector<std::string> cases{};
  /// Up to release 0.2.0, saved sweeps had a refused case for each value off its parameter's grain.
  bool rounds_to_grain = true;
  CaseCompleter complete{};
};

/// Throws InputError unless this names a study that can be swept.
Study sweep_study(std::string_view name);

/// The study, and the parameters that its cases start from.
Json base_json(StudyRef study, Parameters base);

class Sweep {
 public:
  /// Throws InputError if the cases are misspelt or too many, but not if some are invalid.
  explicit Sweep(SweepSpec spec);

  /// The base parameters and the flags that state the cases: enough to repeat the sweep.
  [[nodiscard]] Json json() const;
  /// Throws InputError unless it states a sweep of `size` cases.
  static Sweep from_json(const Json& json, std::size_t size);

  [[nodiscard]] StudyRef study() const { return spec_.study; }
  [[nodiscard]] const Parameters& base() const { return spec_.base; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }
  /// Whether one of those is from `vary`, and not from the listed cases.
  [[nodiscard]] bool is_axis(const Variable& variable) const {
    return &variable >= variables_.data() + listed_;
  }
  /// The place in the spec's `cases` of the one that this case comes from.
  [[nodiscard]] std::size_t listed_case(std::size_t index) const { return index / labels_.stride; }
  [[nodiscard]] bool has_labels() const { return !labels_.values.empty(); }
  [[nodiscard]] const std::string& label(std::size_t index) const { return labels_.value(index); }

  /// Throws InputError if a value of the case is outside its range.
  [[nodiscard]] Parameters parameters(std::size_t index) const;
  /// As the single run of the case shows them, with invalid values as they were given.
  [[nodiscard]] Json parameters_json(std::size_t index) const;
  /// The value that a variable has in a case, as a user would type it.
  [[nodiscard]] std::string value_text(const Variable& variable, std::size_t index) const;

 private:
  Variable& add_variable(const Variable& variable, std::string_view source);
  void add_listed_cases(const std::vector<Variable>& known);
  /// Returns whether it is a side of the hypercube.
  bool add_axis(const std::vector<Variable>& known, const std::string& text);
  /// Combines the cases so far with `count` others, and returns the stride of those others.
  std::size_t multiply(std::size_t count);

  SweepSpec spec_;
  std::vector<Variable> variables_;
  Variable labels_{"label"};
  std::size_t listed_ = 0;  ///< So many variables come from the listed cases, and stand first.
  std::size_t size_ = 1;
};

}  // namespace firmwatt
