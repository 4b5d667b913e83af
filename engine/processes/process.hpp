// A process is a law of the generation along a path. Each describes itself in a file of its own.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "firmwatt/parameters.hpp"
#include "kernels/plans.hpp"

namespace firmwatt {

/// How many standard deviations out the overflow checks look. One path in 1e15 gets that far, and
/// the limits leave as much room again.
inline constexpr double kReachInSigmas = 8;

/// What a process gives the kernels. A *level* is log2 of a power.
template <typename T>
struct ProcessTables {
  kernels::GenerationPlan<T> plan{};  ///< The process sets its motion and its own constants.
  std::vector<T> trend;               ///< The process fills in a level for each grid point.
  double lowest = 0;                  ///< The least level that a path can be expected to end on.
  long double highest = 0;            ///< The greatest level that a path can be expected to reach.
  double unit = 1;                    ///< Of power, in kW. The caller sets it.
  std::vector<std::shared_ptr<const void>> kept{};

  /// The values in T, at an address that lasts as long as any copy of these tables.
  const T* keep(const std::vector<double>& values) {
    const auto held = std::make_shared<std::vector<T>>(values.begin(), values.end());
    kept.push_back(held);
    return held->data();
  }
};

/// For X = ln(P(t) / P(0)), the cumulant function K(θ) = ln E[exp(θX)] and its first two
/// derivatives. They are the mean and the variance of X when each path is weighted by exp(θX).
struct Cumulant {
  double value = 0;
  double mean = 0;
  double variance = 0;

  static Cumulant of_normal(double theta, double mean, double variance) {
    return {theta * (mean + theta * variance / 2), mean + theta * variance, variance};
  }
};

/// A move that is far larger than a usual step, such as a jump.
struct RareMove {
  double per_path = 0;  ///< How many a path has on average.
  double size = 0;      ///< In standard deviations of a usual step.
};

/// What is known of a process before any path is drawn, by which its intervals are judged.
struct ProcessLaw {
  std::function<Cumulant(double theta, double hours)> cumulant{};
  RareMove rare_move{};
  /// In place of a cumulant, for a power that is bounded and can be 0: about how long it is above 0
  /// and below a threshold, in kW.
  std::function<double(double threshold)> hours_below{};
};

struct ProcessDescription {
  /// These take the level at time 0. They throw InputError if the parameters cannot be used.
  void (*tabulate_f32)(const Parameters&, long double start, ProcessTables<float>&);
  void (*tabulate_f64)(const Parameters&, long double start, ProcessTables<double>&);
  ProcessLaw (*law)(const Parameters&);
  /// Such as "drift 0.1/h, volatility 0.3/√h".
  std::string (*summary)(const Parameters&);
  /// Whether paths can differ from each other.
  bool (*is_random)(const Parameters&) = [](const Parameters& p) { return p.sigma > 0; };
  /// Whole lines that follow the summary.
  std::string (*details)(const Parameters&) = [](const Parameters&) { return std::string(); };
  /// Adds the reasons to doubt that its paths stand for the site.
  void (*warn)(const Parameters&, std::vector<std::string>&) = nullptr;
};

ProcessDescription describe(Process process);

/// Adds the process's own warnings, and one for each parameter of another process that is set.
void warn_of_process(const Parameters& p, std::vector<std::string>& warnings);

/// Only a replay or a site can be set against a load.
[[noreturn]] void refuse_process_for_load(const Parameters& p);

bool has_random_paths(const Parameters& p);

/// The length of one step, in hours.
inline double step_hours(const Parameters& p) { return p.horizon / static_cast<double>(p.steps); }

/// How far a walk can fall and rise in level, but for one path in 1e14.
struct Excursion {
  double down = 0;
  double up = 0;
};

/// By Chernoff's bound, from the logarithm of E[exp(θ W)] for the walk W at the horizon.
Excursion excursion_of(const std::function<double(double theta)>& cumulant);

}  // namespace firmwatt
