#include "bench/machine/measure.hpp"

#include <algorithm>
#include <cmath>
#include <ctime>
#include <fstream>
#include <functional>
#include <thread>

#include "bench/machine/accuracy.hpp"
#include "bench/machine/invented_year.hpp"
#include "engine/parameters/precision.hpp"
#include "engine/runs/campaign.hpp"
#include "engine/scheduling/simulation.hpp"
#include "engine/scheduling/stopwatch.hpp"
#include "engine/scheduling/target.hpp"
#include "engine/scheduling/team.hpp"
#include "firmwatt/firmwatt.hpp"
#include "kernels/operations.hpp"

namespace firmwatt::bench {
namespace {

struct Timing {
  double seconds;
  double rate;
};

struct Trial {
  Measurement measurement;
  /// Does `size` paths for each thread, or rounds of FMAs.
  std::function<Timing(std::uint64_t size)> run;
  std::uint64_t size = 0;
};

std::string cpu_name() {
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line);) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with("model name") && colon != std::string::npos) return line.substr(colon + 2);
  }
  return "an unnamed CPU";
}

Context present_context() {
  const std::time_t now = std::time(nullptr);
  std::tm utc{};
  gmtime_r(&now, &utc);
  std::string date(sizeof "2000-01-01T00:00:00Z", '\0');
  date.resize(std::strftime(date.data(), date.size(), "%FT%TZ", &utc));
#ifdef __clang__
  const char* compiler = __VERSION__;
#else
  const char* compiler = "GCC " __VERSION__;
#endif
  return {date, compiler, built_commit(), std::max(std::thread::hardware_concurrency(), 1U)};
}

Trial peak_trial(Isa isa, Precision precision) {
  const auto run = [=](std::uint64_t rounds) {
    return in_precision(precision, [&]<typename T>(T) {
      const kernels::KernelSet<T> set = kernels::kernel_set<T>(target_of(isa));
      const Stopwatch stopwatch;
      const auto fmas = static_cast<double>(set.fma_peak(rounds) * set.lanes);
      const double seconds = std::max(stopwatch.seconds(), 1e-9);
      return Timing{seconds, fmas / seconds};
    });
  };
  return {{kPeak, text_of(Execution{.isa = isa}, "isa"),
           text_of(Parameters{.precision = precision}, "precision"), ""},
          run};
}

/// Replays outages of three days on an invented year of quarter hours, with all their figures. A
/// replay is always in f64.
Trial outage_trial(const Execution& execution, const Options& options) {
  Parameters p = options.scenario;
  p.duration = 72;
  p.wrap = true;
  p.battery_energy = p.battery_energy.value_or(20);
  const MeasuredSite year = invented_year();
  const std::size_t starts = year.load.size();
  p = with_record(p, year);
  const auto run = [=](std::uint64_t paths) {
    Timing sum{};
    const std::uint64_t runs = (paths + starts - 1) / starts;
    for (std::uint64_t i = 0; i < runs; ++i) {
      const RunInfo info = run_case(kOutage, p, execution).run();
      sum = {sum.seconds + info.seconds, sum.rate + info.path_steps_per_second * info.seconds};
    }
    return Timing{sum.seconds, sum.rate / sum.seconds};
  };
  return {{std::string(name_of(kOutage)), text_of(execution, "isa"), "f64",
           text_of(execution, "backend"), execution.threads},
          run,
          options.paths};
}

Trial study_trial(Study study, Precision precision, const Execution& execution,
                  const Options& options) {
  if (study == kOutage) return outage_trial(execution, options);
  Parameters scenario = options.scenario;
  scenario.precision = precision;
  // The operations were counted on the default scenario.
  const bool is_counted =
      scenario ==
      Parameters{.paths = scenario.paths, .seed = scenario.seed, .precision = precision};
  const auto run = [=](std::uint64_t paths) {
    Parameters p = scenario;
    // A thread without a block of its own would not be started.
    p.paths = execution.threads == 1
                  ? paths
                  : std::max<std::uint64_t>(paths, kBlockPaths) * execution.threads;
    const RunInfo info = run_case(study, p, execution).run();
    return Timing{info.seconds, info.path_steps_per_second};
  };
  Measurement m{std::string(name_of(study)), text_of(execution, "isa"),
                text_of(scenario, "precision"), text_of(execution, "backend"), execution.threads};
  for (const kernels::OperationCounts& row : kernels::kOperationCounts) {
    if (is_counted && row.isa == m.isa && row.precision == m.precision)
      m.operations = study == kHedge ? row.hedge : study == kReserve ? row.reserve : row.allocate;
  }
  return {m, run, options.paths};
}

Trial plants_trial(Precision precision, const Execution& execution, Options options) {
  options.scenario.plant_count = 4;
  options.scenario.correlation = 0.5;
  Trial trial = study_trial(kHedge, precision, execution, options);
  trial.measurement.study = kFourPlants;
  return trial;
}

/// Whether nothing narrows the measurements down, so that the further ones are taken too.
bool is_whole_suite(const Options& options) {
  Parameters scenario = options.scenario;
  scenario.seed = Parameters().seed;
  return options.studies.empty() && options.paths == 0 &&
         scenario == Parameters{.paths = scenario.paths, .precision = scenario.precision};
}

template <typename Value>
std::vector<Value> one_or_all(const std::optional<Value>& chosen, const std::vector<Value>& all) {
  return chosen ? std::vector{*chosen} : all;
}

std::vector<Trial> plan_trials(const Options& options, const Execution& execution) {
  std::vector<Isa> isas{resolve_isa(execution.isa)};
  if (execution.isa == Isa::kAuto) {
    isas = {Isa::kAvx512, Isa::kAvx2, Isa::kPortable};
    std::erase_if(isas, [](Isa isa) { return !cpu_has(isa); });
  }
  const auto precisions = one_or_all(options.precision, {Precision::kF64, Precision::kF32});
  const auto backends = one_or_all(options.backend, {Backend::kOpenMp, Backend::kTbb});

  std::vector<Study> studies = options.studies;
  if (studies.empty()) studies = {kHedge, kReserve, kAllocate};
  if (is_whole_suite(options)) studies.push_back(kOutage);

  std::vector<Trial> trials;
  for (const Isa isa : isas) {
    for (const Precision precision : precisions) {
      trials.push_back(peak_trial(isa, precision));
      const Execution alone{.threads = 1, .backend = backends[0], .isa = isa};
      for (const Study study : studies) {
        if (study != kOutage || precision == precisions[0])
          trials.push_back(study_trial(study, precision, alone, options));
      }
      if (is_whole_suite(options)) trials.push_back(plants_trial(precision, alone, options));
    }
  }
  for (const Backend backend : backends) {
    std::vector<std::uint64_t> counts{1};
    const std::uint64_t most = Team::create(backend, execution.threads, kMaxPaths)->size();
    while (counts.back() < most) counts.push_back(std::min(2 * counts.back(), most));
    for (const std::uint64_t threads : options.threads.empty() ? counts : options.threads) {
      if (threads == 1 && backend == backends[0]) continue;
      trials.push_back(study_trial(studies[0], precisions[0],
                                   {.threads = threads, .backend = backend, .isa = isas[0]},
                                   options));
    }
  }
  return trials;
}

/// In whole blocks, which threads share evenly.
std::uint64_t size_that_fills(double seconds, const Trial& trial) {
  for (std::uint64_t blocks = 1;; blocks *= 4) {
    // The quicker of two, since a first run also starts threads and loads code.
    const double spent =
        std::min(trial.run(blocks * kBlockPaths).seconds, trial.run(blocks * kBlockPaths).seconds);
    if (spent >= seconds / 8) {
      const double wanted = std::ceil(static_cast<double>(blocks) * seconds / spent);
      return static_cast<std::uint64_t>(wanted) * kBlockPaths;
    }
  }
}

}  // namespace

Report measure(const Options& options, const Execution& execution) {
  std::vector<Trial> trials = plan_trials(options, execution);
  for (Trial& trial : trials) {
    if (trial.size == 0) trial.size = size_that_fills(options.sample_seconds, trial);
  }
  std::uint64_t done = 0;
  for (std::uint64_t repeat = 0; repeat < options.repeats; ++repeat) {
    for (Trial& trial : trials) {
      // Wakes these threads, and outlasts the spinning of the other back end's.
      trial.run(1 + trial.size / 4);
      trial.measurement.rates.push_back(trial.run(trial.size).rate);
      report_progress(execution, ++done, options.repeats * trials.size());
    }
  }
  Report report{std::string(version()), cpu_name(), {}, present_context()};
  for (Trial& trial : trials) report.measurements.push_back(std::move(trial.measurement));
  if (is_whole_suite(options)) {
    report.accuracies = measure_accuracy(std::min<std::uint64_t>(options.repeats, 3),
                                         options.precision.value_or(Precision::kF64), execution);
  }
  return report;
}

}  // namespace firmwatt::bench
