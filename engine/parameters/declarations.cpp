#include <limits>

#include "engine/parameters/settings.hpp"

namespace firmwatt {
namespace {

constexpr unsigned kPolicies = kHedge | kReserve;
constexpr unsigned kGeneration = kPolicies | kPaths;
constexpr unsigned kEveryStudy = kGeneration | kAllocate | kFixedScenario;
constexpr Range kPower{1e-30, 1e30};
constexpr long double kMaxSteps = 1e6;

template <typename Enum>
Choice choice(Enum& value, std::vector<std::string_view> names) {
  static_assert(sizeof(Enum) == 1);
  return {reinterpret_cast<std::uint8_t*>(&value), std::move(names)};
}

}  // namespace

std::vector<Setting> settings_of(Parameters& parameters) {
  Parameters& p = parameters;
  // clang-format off
  return {
      {"p0", kGeneration, &p.p0, kPower, "kW", "Generation at the start"},
      {"mu", kGeneration, &p.mu, {-1e6, 1e6}, "1/h", "Drift of the generation"},
      {"sigma", kGeneration, &p.sigma, {0, 1e3}, "1/sqrt(h)", "Volatility of the generation"},
      {"horizon", kGeneration, &p.horizon, {1e-12, 1e12}, "h", "Length of a path"},
      {"steps", kGeneration, &p.steps, {1, kMaxSteps}, "", "Equal steps in a path"},
      {"demand", kPolicies | kAllocate, &p.demand, {0, kPower.high}, "kW", "Power promised"},
      {"block_power", kPolicies, &p.block_power, kPower, "kW", "Power of one battery block"},
      {"reliability", kHedge, &p.reliability, {0, 1, true}, "",
       "Share of paths that the buffer must cover"},
      {"contract", kHedge, choice(p.contract, {"deficit", "full"}), {}, "",
       "What is due when generation ends below the demand: the gap, or the whole demand"},
      {"tolerance", kReserve, &p.tolerance, {1e-30, 1e6}, "",
       "Expected squared mismatch allowed in an interval, as a share of the base power squared"},
      {"base_power", kReserve, &p.base_power, kPower, "kW",
       "Base of the tolerance; the demand if not given"},
      {"interval_steps", kReserve, &p.interval_steps, {0, kMaxSteps}, "",
       "Fixed length of the intervals; 0 takes the longest that the tolerance allows"},
      {"means", kAllocate, &p.means, {-1e30, 1e30}, "kW", "Mean output of each unit"},
      {"variances", kAllocate, &p.variances, {0, 1e60}, "kW^2", "Variance of each unit"},
      {"correlation", kAllocate, &p.correlation, {-1, 1}, "", "Correlation of every pair of units"},
      {"covariance", kAllocate, &p.covariance, {-1e60, 1e60}, "kW^2", "Covariance of the units"},
      {"names", kAllocate, &p.names, {}, "", "Name of each unit"},
      {"form", kAllocate, choice(p.form, {"budget", "box"}), {}, "",
       "Weights sum to 1, or each lies between 0 and 1"},
      {"model", kAllocate, choice(p.model, {"normal", "gbm"}), {}, "", "Law of the units' outputs"},
      {"weights", kAllocate, &p.weights, {-1e6, 1e6}, "", "Your own weights, run as a rival"},
      {"paths", kEveryStudy, &p.paths, {0, kMaxPaths}, "",
       "Paths to simulate"},
      {"seed", kEveryStudy, &p.seed, {0, std::numeric_limits<std::uint64_t>::max()}, "",
       "Seed of the random streams"},
      {"precision", kEveryStudy, choice(p.precision, {"f64", "f32"}), {}, "",
       "Precision along a path; statistics are always f64 or better"},
  };
  // clang-format on
}

std::vector<Setting> settings_of(Execution& execution) {
  // clang-format off
  return {
      {"threads", kEveryStudy, &execution.threads, {0, 1024}, "", "Threads; 0 uses every core"},
      {"backend", kEveryStudy, choice(execution.backend, {"openmp", "tbb"}), {}, "",
       "Threading library"},
      {"isa", kEveryStudy, choice(execution.isa, {"auto", "avx512", "avx2", "portable"}), {}, "",
       "Instruction set"},
  };
  // clang-format on
}

std::string_view name_of(Study study) {
  if (study == kHedge) return "hedge";
  if (study == kReserve) return "reserve";
  return study == kAllocate ? "allocate" : "paths";
}

}  // namespace firmwatt
