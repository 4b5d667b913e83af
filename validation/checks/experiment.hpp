// What the checks share: how a finding is stated, and where its tolerance comes from.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "validation/subject.hpp"

namespace firmwatt::validation {

struct Finding {
  double observed = 0;
  double expected = 0;
  double tolerance = 0;
  std::string skip_reason{};

  /// The distance from the expected value, in tolerances. Infinite if anything is not finite.
  [[nodiscard]] double severity() const;
  /// A check of many comparisons reports the one that comes nearest to failing. Start from
  /// `skipped`, with the reason that applies if there turn out to be none.
  void keep_worst(double other_observed, double other_expected, double other_tolerance);
  void keep_worst(const Finding& other);
};

Finding skipped(std::string reason);

/// NaN if the engine left the figure out, so that the check fails.
double reported(const std::optional<double>& figure);

/// Whether the 95% interval holds the truth.
bool covers(const Estimate& estimate, double truth);

/// Throws std::out_of_range if the trace has no such column.
std::vector<double> trace_column(const Trace& trace, const std::string& name);

/// A running mean and variance, by Welford's method.
class Sample {
 public:
  void add(double value);
  [[nodiscard]] double count() const { return count_; }
  [[nodiscard]] double mean() const { return mean_; }
  [[nodiscard]] double variance() const { return squares_ / (count_ - 1); }
  [[nodiscard]] double std_error() const;

 private:
  double count_ = 0;
  double mean_ = 0;
  double squares_ = 0;
};

struct Context {
  Parameters scenario;
  Execution execution;
  const Subject& subject;
  double false_alarms_per_check;

  /// The standard errors allowed to each of a check's `comparisons`, by Bonferroni's rule.
  [[nodiscard]] double z(std::size_t comparisons = 1) const;
  /// For a count of events with this variance, however rare they are.
  [[nodiscard]] double count_tolerance(double variance, std::size_t comparisons = 1) const;
  [[nodiscard]] Finding chi_square(double statistic, double freedom) const;

  /// The scenario with this many paths, on draws that are independent for each `variation`.
  [[nodiscard]] Parameters sample(std::uint64_t paths, std::uint64_t variation = 0) const;
  /// The paper's scenario on this grid, with only the seed and the precision of the user's.
  [[nodiscard]] Parameters fixed_scenario(std::uint64_t steps, std::uint64_t paths) const;
  /// For runs too short to gain from more threads.
  [[nodiscard]] Execution one_thread() const;

  /// The relative error allowed to a few operations in the working precision.
  [[nodiscard]] double rounding() const;
  /// The same for generation along a path, whose logarithm is what gets rounded.
  [[nodiscard]] double path_rounding() const;
  /// σ√T and σ√dt.
  [[nodiscard]] double width() const;
  [[nodiscard]] double step_width() const;
  /// Whether a step's randomness is large enough against rounding to be measured.
  [[nodiscard]] bool is_random() const;
};

inline constexpr const char* kNotRandom = "--sigma is 0, or lost in rounding";

/// One piece of work, which gives a finding for each of its names.
struct Experiment {
  std::vector<std::string> names;
  std::function<std::vector<Finding>(const Context&)> run;
};

/// Adds an experiment for each contract, with names such as "group.deficit.name".
void add_for_each_contract(std::vector<Experiment>& experiments, const std::string& group,
                           const std::vector<std::string>& names,
                           std::vector<Finding> (*run)(const Context&));

/// The user's allocation problem. Without units of their own, a demand that the example units
/// cannot meet is meant for the other studies, and the default takes its place.
Parameters allocation_scenario(const Parameters& scenario);

std::vector<Experiment> draw_experiments();
std::vector<Experiment> path_experiments();
std::vector<Experiment> pde_experiments();
std::vector<Experiment> hedge_experiments();
std::vector<Experiment> reserve_experiments();
std::vector<Experiment> allocation_experiments();
std::vector<Experiment> coverage_experiments();
std::vector<Experiment> process_experiments();
std::vector<Experiment> equipment_experiments();
std::vector<Experiment> sampling_experiments();
std::vector<Experiment> outage_experiments();
std::vector<Experiment> site_experiments();
std::vector<Experiment> plant_experiments();
std::vector<Experiment> portfolio_experiments();
std::vector<Experiment> record_experiments();

}  // namespace firmwatt::validation
