// Each whole study with all its statistics, from its parameters to its result.
#include <fmt/format.h>

#include <thread>

#include "bench/study_kernels.hpp"
#include "bench/variants.hpp"
#include "engine/runs/campaign.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

void add_whole_run(const std::string& name, Study study, const Parameters& p,
                   const Execution& execution) {
  const auto run = [=](benchmark::State& state) {
    time_each(state, "per_path_step", p.paths * StudyRef(study)->steps_per_path(p),
              [&] { run_case(study, p, execution); });
  };
  benchmark::RegisterBenchmark(name.c_str(), run)->UseRealTime()->Unit(benchmark::kMillisecond);
}

/// Thread counts double up to the number of cores, each thread with the work of `p`.
void add_study(const std::string& name, Study study, const Parameters& p) {
  const std::uint64_t cores = std::max(1U, std::thread::hardware_concurrency());
  for_each_variant([&](Isa isa, Precision precision) {
    for (const Backend backend : {Backend::kOpenMp, Backend::kTbb}) {
      for (std::uint64_t doubled = 1; doubled < 2 * cores; doubled *= 2) {
        const Execution execution{
            .threads = std::min(doubled, cores), .backend = backend, .isa = isa};
        Parameters scaled = p;
        scaled.precision = precision;
        scaled.paths *= execution.threads;
        add_whole_run(fmt::format("study/{}/{}/{}/threads:{}", name, variant_label(isa, precision),
                                  text_of(execution, "backend"), execution.threads),
                      study, scaled, execution);
      }
    }
  });
}

/// The cost of a path-step should depend on neither the paths nor the steps.
void add_sizes(Study study) {
  const auto add = [&](const std::string& size, const Parameters& p) {
    add_whole_run(fmt::format("size/{}/{}", name_of(study), size), study, p, {.threads = 1});
  };
  for (std::uint64_t paths = 100'000; paths <= 100'000'000; paths *= 10)
    add(fmt::format("paths:{}", paths), {.paths = paths});
  for (std::uint64_t steps = 30; steps <= 30'000; steps *= 10)
    add(fmt::format("steps:{}", steps), {.steps = steps, .paths = 300'000'000 / steps});
}

[[maybe_unused]] const bool kStudiesRegistered = [] {
  for (const Study study : {kHedge, kReserve})
    add_study(std::string(name_of(study)), study, {.paths = 1 << 17});
  add_study("hedge_4_plants", kHedge, {.correlation = 0.5, .paths = 1 << 14, .plant_count = 4});
  for (const std::size_t units : {4, 64}) {
    Parameters p = correlated_units(units);
    p.paths = (1 << 24) / units;
    add_study(fmt::format("allocate_{}", units), kAllocate, p);
  }
  add_sizes(kHedge);
  add_sizes(kReserve);
  return true;
}();

}  // namespace
}  // namespace firmwatt
