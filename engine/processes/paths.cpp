#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/parameters/precision.hpp"
#include "engine/parameters/settings.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/generation.hpp"
#include "engine/processes/plants.hpp"
#include "engine/scheduling/simulation.hpp"
#include "engine/scheduling/target.hpp"
#include "engine/scheduling/team.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

constexpr double kMaxPathValues = 5e8;

/// The parameters are pooled.
std::size_t values_per_path(const Parameters& p) {
  return (p.steps + 1) * (p.each_plant && has_plants(p) ? p.plant_p0.size() : 1);
}

template <typename T>
std::vector<double> generate_paths(std::uint64_t first, const Parameters& p,
                                   const Execution& execution) {
  const GenerationTables<T> tables(p, path_unit(p));
  kernels::GenerationPlan<T> plan = tables.plan();
  plan.records_plants = p.each_plant && has_plants(p);
  if (tables.lowest() < std::numeric_limits<T>::min_exponent + 1) {
    throw InputError(phrase("with this --mu, --sigma and --horizon, generation falls too close to "
                            "0 for --precision ") +
                     text_of(p, "precision") + "; give a shorter horizon");
  }
  const auto kernel = kernels::kernel_set<T>(target_of(execution.isa)).paths;

  constexpr std::size_t kBatch = kernels::kMaxLanes;
  const std::size_t points = values_per_path(p);
  // The sum's columns come first, even where they are not wanted.
  const std::size_t unwanted = plan.records_plants ? p.steps + 1 : 0;
  const std::size_t room = kBatch * (unwanted + points);
  // A sampler's batches must start at a multiple of their size.
  const std::uint64_t skipped = first % kBatch;
  const std::uint64_t batches = (skipped + p.paths + kBatch - 1) / kBatch;
  const auto team = Team::create(execution.backend, execution.threads, batches);
  std::vector<double> values(p.paths * points);
  std::vector<double> scratch(team->size() * room);
  // The kernel caps the logarithm, which can leave a value a rounding error too high.
  const double capacity = p.capacity.value_or(HUGE_VAL);
  const double unit = path_unit(p);
  const Team::Job job = [&](std::size_t worker, std::uint64_t index) {
    const kernels::Batch batch{p.seed, first - skipped + index * kBatch,
                               std::min<std::uint64_t>(kBatch, skipped + p.paths - index * kBatch)};
    double* columns = &scratch[worker * room];
    kernel(plan, batch, {columns, kBatch});
    for (std::size_t i = index == 0 ? skipped : 0; i < batch.count; ++i) {
      for (std::size_t k = 0; k < points; ++k)
        values[(batch.first + i - first) * points + k] =
            std::min(unit * columns[(unwanted + k) * kBatch + i], capacity);
    }
  };
  const std::uint64_t batches_per_round = team->size() * (1 + (1 << 19) / points);
  for (std::uint64_t done = 0; done < batches;) {
    const std::uint64_t end = std::min(batches, done + batches_per_round);
    team->run(done, end, job);
    done = end;
    report_progress(execution, std::min(p.paths, done * kBatch), p.paths);
  }
  return values;
}

}  // namespace

std::vector<double> paths(const Parameters& parameters, const Execution& execution) {
  return paths_from(0, parameters, execution);
}

std::vector<double> paths_from(std::uint64_t first, const Parameters& parameters,
                               const Execution& execution) {
  check_ranges(kPaths, parameters, execution);
  if (first > kMaxPaths - parameters.paths)
    throw InputError(phrase("--first-path: the last path must be among the first 1e15"));
  const Parameters p = pooled(settled(kPaths, parameters));
  const auto per_path = static_cast<double>(values_per_path(p));
  const double values = static_cast<double>(p.paths) * per_path;
  if (values > kMaxPathValues) {
    throw InputError(
        phrase("--paths: {} paths of {} steps hold {:g} values, and the limit is {:g}; give "
               "at most {:.0f} paths",
               p.paths, p.steps, values, kMaxPathValues, std::floor(kMaxPathValues / per_path)));
  }
  return in_precision(parameters.precision,
                      [&]<typename T>(T) { return generate_paths<T>(first, p, execution); });
}

}  // namespace firmwatt
