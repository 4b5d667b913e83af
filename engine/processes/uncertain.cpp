#include "engine/processes/uncertain.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numbers>
#include <utility>
#include <vector>

#include "engine/parameters/settings.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

double given_value(const Parameters& p, const Uncertainty& one) {
  return one.value != nullptr ? p.*one.value : p.long_run_power.value_or(p.p0);
}

/// The value of a path whose normal draw for it is `score`.
double drawn_value(const Parameters& p, const Uncertainty& one, double score) {
  const double value = given_value(p, one);
  const double move = score * p.*one.deviation;
  return one.is_positive ? value * std::exp(move / value) : value + move;
}

Parameters with_score(Parameters p, const Uncertainty& one, double score) {
  const double value = drawn_value(p, one, score);
  if (one.value != nullptr) {
    p.*one.value = value;
  } else {
    p.long_run_power = value;
  }
  return p;
}

std::vector<Uncertainty> uncertainties_of(const Parameters& p) {
  std::vector<Uncertainty> found;
  for (const Uncertainty& one : kUncertainties) {
    if (p.*one.deviation > 0) found.push_back(one);
  }
  return found;
}

void check_uncertainty(const Parameters& p, const Uncertainty& one) {
  if (has_plants(p)) {
    throw InputError(phrase(
        "--uncertain is for one plant, and not for --plants, --plant-count or --unit-correlation"));
  }
  const Setting& setting = *default_setting(one.name);
  if (p.process > Process::kJump || !setting.serves(p.process) ||
      (p.process == Process::kMeanReverting && one.name == "mu")) {
    throw InputError(phrase("--uncertain: the paths of --process {} do not depend on {}",
                            process_name(p.process), one.name));
  }
  if (one.is_positive && given_value(p, one) == 0) {
    throw InputError(phrase("--uncertain: {} is drawn as a multiple of its value; give {} above 0",
                            one.name, spelt(one.name)));
  }
  for (const double score : {kernels::kUncertainReach, -kernels::kUncertainReach}) {
    if (within(setting.range, drawn_value(p, one, score))) continue;
    throw InputError(phrase(
        "--uncertain: with a standard deviation of {:g}, a path could draw {} = {:.3g}, which is "
        "not {}; give a smaller one",
        p.*one.deviation, one.name, drawn_value(p, one, score), accepted_values(setting)));
  }
}

/// Raises the tables' highest level to that of each combination of the extreme draws. A wild draw
/// may take a path so low that its power rounds to 0, which does no harm.
template <typename T>
void reach_extremes(const Parameters& p, long double start, ProcessTables<T>& tables) {
  const std::vector<Uncertainty> uncertain = uncertainties_of(p);
  ProcessTables<double> extreme;
  extreme.trend.resize(tables.trend.size());
  for (unsigned signs = 0; signs < 1U << uncertain.size(); ++signs) {
    Parameters corner = p;
    for (std::size_t i = 0; i < uncertain.size(); ++i) {
      corner =
          with_score(std::move(corner), uncertain[i],
                     (signs >> i) % 2 == 0 ? kernels::kUncertainReach : -kernels::kUncertainReach);
    }
    try {
      describe(p.process).tabulate_f64(corner, start, extreme);
    } catch (const InputError& error) {
      throw InputError(phrase("--uncertain lets a path draw too much: {}", error.what()));
    }
    tables.highest = std::max(tables.highest, extreme.highest);
  }
}

}  // namespace

template <typename T>
void tabulate_uncertainty(const Parameters& p, long double start, ProcessTables<T>& tables) {
  using namespace kernels;
  constexpr double kLevels = std::numbers::log2e;
  for (const Uncertainty& one : uncertainties_of(p)) check_uncertainty(p, one);
  reach_extremes(p, start, tables);

  const auto plan = std::make_shared<UncertainPlan<T>>();
  const auto set = [&](UncertainParameter draw, double value) {
    plan->value[draw] = static_cast<T>(value);
  };
  const double dt = step_hours(p);
  plan->reverts = p.process == Process::kMeanReverting;
  set(kDrawnSigma, p.sigma * std::sqrt(dt) * kLevels);
  if (plan->reverts) {
    set(kDrawnReversion, p.reversion * dt);
    set(kDrawnLongRun, std::log2(p.long_run_power.value_or(p.p0) / p.p0));
  } else {
    set(kDrawnMu, p.mu * dt * kLevels);
    set(kDrawnJumpRate, p.jump_rate * dt);
    set(kDrawnJumpMean, p.jump_mean * kLevels);
    set(kDrawnJumpStd, p.jump_std * kLevels);
  }
  for (const Uncertainty& one : uncertainties_of(p)) {
    const double unit = one.is_positive ? 1 / given_value(p, one) : one.name == "mu" ? dt : 1;
    plan->spread[one.draw] = static_cast<T>(p.*one.deviation * unit * kLevels);
    plan->pairs = std::max<std::size_t>(plan->pairs, one.draw / 2 + 1);
  }
  tables.plan.motion = p.process == Process::kJump ? Motion::kUncertainJumps : Motion::kUncertain;
  tables.plan.uncertain = plan.get();
  tables.kept.push_back(plan);
}

template void tabulate_uncertainty(const Parameters&, long double, ProcessTables<float>&);
template void tabulate_uncertainty(const Parameters&, long double, ProcessTables<double>&);

void keep_relative_uncertainty(const Parameters& original, Parameters& changed) {
  for (const Uncertainty& one : uncertainties_of(original)) {
    if (one.is_positive)
      changed.*one.deviation *= given_value(changed, one) / given_value(original, one);
  }
}

/// By Laplace's method, a moment of the mixture is that of the draw which adds the most to it. One
/// parameter is moved at a time.
ProcessLaw law_with_uncertainty(const Parameters& p) {
  const auto law_of = describe(p.process).law;
  ProcessLaw law = law_of(p);
  if (!has_uncertainty(p)) return law;
  std::vector<std::pair<double, ProcessLaw>> parts{{0, law}};
  for (const Uncertainty& one : uncertainties_of(p)) {
    for (const double score : {-4, -3, -2, -1, 1, 2, 3, 4})
      parts.emplace_back(-score * score / 2, law_of(with_score(p, one, score)));
  }
  law.cumulant = [parts = std::move(parts)](double theta, double hours) {
    Cumulant largest{-HUGE_VAL};
    for (const auto& [log_chance, part] : parts) {
      Cumulant own = part.cumulant(theta, hours);
      own.value += log_chance;
      if (own.value > largest.value) largest = own;
    }
    return largest;
  };
  return law;
}

std::string uncertainty_text(const Parameters& p) {
  std::vector<std::string> items;
  for (const Uncertainty& one : uncertainties_of(p))
    items.push_back(
        fmt::format("{} {:g} ± {:.3g}", one.name, given_value(p, one), p.*one.deviation));
  return items.empty() ? "" : fmt::format("Each path draws its own {}\n", fmt::join(items, ", "));
}

}  // namespace firmwatt
