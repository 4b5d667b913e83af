#include "engine/processes/generation.hpp"

#include <algorithm>
#include <cmath>

#include "engine/parameters/precision.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/uncertain.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

template <typename T>
GenerationTables<T>::GenerationTables(const Parameters& p, double unit,
                                      std::span<const double> measured)
    : bridge_(p.sampler == Sampler::kSobol && measured.empty() ? p.steps : 0),
      measured_(!measured.empty()) {
  kernels::GenerationPlan<T>& plan = tables_.plan;
  plan.steps = p.steps;
  tables_.unit = unit;
  tables_.trend.resize(p.steps + 2);
  if (measured_) {
    std::ranges::copy(measured, tables_.trend.begin());
    return;
  }
  if (p.sampler != Sampler::kPlain) {
    if (p.process == Process::kBootstrap) {
      throw InputError(phrase(
          "--sampler: it arranges normal draws, and --process bootstrap makes none; give plain"));
    }
    if (p.process == Process::kSite) {
      throw InputError(phrase(
          "--sampler: it arranges one normal draw a step, and --process site makes several; give "
          "plain"));
    }
    plan.draws =
        p.sampler == Sampler::kSobol ? kernels::Draws::kBridged : kernels::Draws::kMirrored;
    // With its decay of 1, this walk is Brownian motion on any draws.
    plan.motion = kernels::Motion::kReverting;
  }
  const long double start = std::log2(static_cast<long double>(p.p0) / unit);
  if (p.capacity) {
    if (*p.capacity < p.p0) {
      throw InputError(
          phrase("--capacity: {} kW is below the generation at the start; give at least {}, "
                 "or a lower --p0",
                 *p.capacity, p.p0));
    }
    plan.ceiling = static_cast<T>(std::log2(static_cast<long double>(*p.capacity) / unit));
  }
  if constexpr (sizeof(T) == sizeof(double)) {
    describe(p.process).tabulate_f64(p, start, tables_);
  } else {
    describe(p.process).tabulate_f32(p, start, tables_);
  }
  if (has_uncertainty(p)) {
    tabulate_uncertainty(p, start, tables_);
    check_reach<T>(std::fmin(tables_.highest, static_cast<long double>(plan.ceiling)),
                   "with the widest draws of --uncertain, generation");
  } else if (p.process == Process::kGbm) {
    // The closed forms of GBM need its mean, which no capacity caps.
    check_reach<T>(tables_.highest, "with this --p0, --mu, --sigma and --horizon, generation");
  } else {
    check_reach<T>(std::fmin(tables_.highest, static_cast<long double>(plan.ceiling)),
                   "with this --process, its parameters and --horizon, generation");
  }
}

template <typename T>
kernels::GenerationPlan<T> GenerationTables<T>::plan() const {
  kernels::GenerationPlan<T> plan = tables_.plan;
  plan.trend = tables_.trend.data();
  plan.bridge = bridge_.plan();
  return plan;
}

double time_at(const Parameters& parameters, std::uint64_t step) {
  return static_cast<double>(static_cast<long double>(parameters.horizon) * step /
                             parameters.steps);
}

template class GenerationTables<float>;
template class GenerationTables<double>;

}  // namespace firmwatt
