// Which case is better, and which setting is best. Figures are named as in a CSV header, such as
// "error_std". Each function throws InputError for bad input.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "firmwatt/errors.hpp"
#include "firmwatt/evaluator.hpp"
#include "firmwatt/parameters.hpp"
#include "firmwatt/results.hpp"

namespace firmwatt {

struct Contender {
  Parameters parameters{};
  std::optional<Evaluator> evaluator{};  ///< Runs in place of the study, if it is given.
};

struct Verdict {
  /// "better", "worse", "same" or "not yet told apart"; "higher" or "lower" where neither is
  /// better.
  std::string word;
  /// About how many paths would tell the two apart, if the difference is as measured.
  std::optional<double> paths_needed{};
};

struct ComparedCase {
  std::string refusal{};  ///< Why the case has no figures.
  std::uint64_t paths = 0;
  std::map<std::string, Estimate> figures{};
  std::map<std::string, Estimate> differences{};  ///< This case less the first.
  std::map<std::string, Verdict> verdicts{};
  std::vector<std::string> warnings{};
};

/// Runs the cases of "hedge", "reserve" or "allocate" on the same paths. The verdicts are on
/// `metrics`, or else the study's usual ones, and hold together with 95% confidence. An error
/// target applies to each difference.
std::vector<ComparedCase> compare(const std::string& study, const std::vector<Contender>& cases,
                                  const std::vector<std::string>& metrics = {},
                                  const Execution& execution = {}, const LongRun& long_run = {});

struct Search {
  std::vector<std::string> vary;  ///< One to five ranges, such as "band=0.001:0.1:log".
  /// One of these two names a figure or a parameter, or is a weighted sum of those, such as
  /// "900*scale + 400*battery_energy + 1.2*fuel_used".
  std::string minimize{};
  std::string maximize{};
  std::vector<std::string> subject_to{};  ///< Such as "buffer<=1.5".
};

struct BestSetting {
  /// If no setting met the limits, the rest describes the one that came nearest.
  bool feasible = false;
  Parameters parameters{};  ///< With the seed of the fresh paths.
  /// On those paths.
  std::variant<HedgeResult, ReserveResult, AllocateResult, OutageResult> result{};
  std::vector<std::string> on_bound{};  ///< The parameters that lie at an end of their range.
  std::vector<std::string> flat{};      ///< Those whose exact value hardly matters.
  std::vector<std::string> warnings{};
  Estimate objective{};  ///< On the fresh paths.
};

/// Searches on common paths, at most `base.paths` for a setting, and then measures the best on as
/// many fresh ones.
BestSetting optimize(const std::string& study, const Parameters& base, const Search& search,
                     const Execution& execution = {});

}  // namespace firmwatt
