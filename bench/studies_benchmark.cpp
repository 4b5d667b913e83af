// Each whole study on the paper's scenario, with all its statistics.
#include <benchmark/benchmark.h>

#include "engine/parameters/settings.hpp"
#include "engine/scheduling/target.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

template <auto kStudy>
void study(benchmark::State& state) {
  const Execution execution{.threads = static_cast<std::uint64_t>(state.range(2)),
                            .backend = static_cast<Backend>(state.range(3)),
                            .isa = static_cast<Isa>(state.range(0))};
  const Parameters parameters{.paths = 1 << 17,
                              .precision = static_cast<Precision>(state.range(1))};
  state.SetLabel(text_of(execution, "isa") + ' ' + text_of(parameters, "precision") + ' ' +
                 text_of(execution, "backend"));
  double path_steps = 0;
  for ([[maybe_unused]] auto iteration : state) {
    const RunInfo run = kStudy(parameters, execution).run;
    path_steps += run.path_steps_per_second * run.seconds;
  }
  state.counters["per_path_step"] = {path_steps,
                                     benchmark::Counter::kIsRate | benchmark::Counter::kInvert};
}

void every_variant(benchmark::internal::Benchmark* suite) {
  suite->ArgNames({"isa", "f32", "threads", "tbb"})->UseRealTime()->Unit(benchmark::kMillisecond);
  for (const Isa isa : {Isa::kAvx512, Isa::kAvx2, Isa::kPortable}) {
    if (cpu_has(isa)) suite->ArgsProduct({{static_cast<int>(isa)}, {0, 1}, {1}, {0}});
  }
  suite->ArgsProduct({{static_cast<int>(resolve_isa(Isa::kAuto))}, {0}, {2}, {0, 1}});
}

BENCHMARK(study<hedge>)->Apply(every_variant);
BENCHMARK(study<reserve>)->Apply(every_variant);
BENCHMARK(study<allocate>)->Apply(every_variant);

}  // namespace
}  // namespace firmwatt
