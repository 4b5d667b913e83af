// A study describes itself once. Runs, sweeps, backtests and outputs read the description, and
// name no study.
#pragma once

#include <cmath>
#include <map>
#include <memory>
#include <span>

#include "engine/parameters/settings.hpp"
#include "engine/sampling/groups.hpp"
#include "engine/scheduling/simulation.hpp"
#include "engine/studies/figures.hpp"
#include "kernels/processor.hpp"

namespace firmwatt {

struct StudyDescription;

/// The result struct of any study. Copies share it.
class AnyResult {
 public:
  /// Without a description, it is that of the listed study that gives such results.
  template <typename Result>
  requires requires(Result result) { result.warnings.size(); }
  AnyResult(Result result, const StudyDescription* study = nullptr)
      : AnyResult(std::make_shared<Result>(std::move(result)), study) {}

  template <typename Result>
  [[nodiscard]] Result& as() const {
    return whole_.as<Result>();
  }
  [[nodiscard]] Part whole() const { return whole_; }
  [[nodiscard]] const StudyDescription& study() const { return *study_; }
  [[nodiscard]] RunInfo& run() const { return *run_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return *warnings_; }
  void warn(std::string warning) const { warnings_->push_back(std::move(warning)); }

 private:
  template <typename Result>
  AnyResult(const std::shared_ptr<Result>& held, const StudyDescription* study)
      : whole_(Part::of(*held)),
        study_(study != nullptr ? study : &study_giving(typeid(Result))),
        run_(held, &held->run),
        warnings_(&held->warnings) {}
  static const StudyDescription& study_giving(const std::type_info& type);

  Part whole_;
  const StudyDescription* study_;
  std::shared_ptr<RunInfo> run_;  ///< It owns the whole struct.
  std::vector<std::string>* warnings_;
};

/// A path's figure is scale * column + offset.
struct PathColumn {
  std::string name;
  std::size_t column = 0;
  double scale = 1;
  double offset = 0;
};

/// For each figure whose error comes from batches of paths, by its name: BatchMeans::deviations.
using Deviations = std::map<std::string, std::vector<double>>;

/// One case in two halves: what to simulate, and what the tallies mean. It owns its tables, and can
/// be used from many threads at once.
struct Plan {
  Simulation simulation;
  /// Takes a tally for each of the simulation's columns, or none if there are no paths. Throws
  /// InputError if a path overflowed.
  std::function<AnyResult(std::span<const Tally>)> summarise;
  /// The columns that mean something to a user, path by path.
  std::function<std::vector<PathColumn>()> path_columns{};
  /// For a comparison, if the design has a sequence or bins.
  std::function<Deviations(std::span<const Tally>)> deviations{};
  /// On a site model: the most that a battery can need, in kWh, where a total interval stops.
  double most_energy = HUGE_VAL;
};

/// What a backtest needs of a study.
struct ReplayRules {
  /// The bare simulation in f64. With `levels`, log2 of the power over the demand at each grid
  /// point, every path is that one.
  Simulation (*simulate)(const Parameters&, kernels::Target,
                         std::span<const double> levels) = nullptr;
  /// The figures that count against the site when they exceed the model's.
  std::vector<const char*> losses{};
  /// How many hours of a window's lost load the grid decides, given the window's columns.
  double (*first_point_hours)(const Parameters&, std::span<const double> columns) = nullptr;
};

/// For a study whose paths each start at a time of their own. Both take settled parameters.
struct StartRules {
  std::string (*text)(const Parameters&, std::uint64_t path) = nullptr;
  /// The replayed path that starts at `clock`, of which `dates` says how much is known. Throws
  /// InputError, which quotes `typed`, if there is none.
  std::uint64_t (*path_at)(const Parameters&, double clock, Dates dates,
                           std::string_view typed) = nullptr;
};

struct StudyDescription {
  Study id;  ///< Which parameters it takes.
  std::string name;
  std::string summary{};                ///< One line for the help.
  std::vector<std::string> examples{};  ///< Command lines for the help.
  const std::type_info* result_type;
  /// The same rows for any parameters, which decide only their estimators and whether they apply.
  std::function<FigureTable(const Parameters&)> figures;
  /// Takes settled parameters that are within their ranges. Throws InputError if they cannot be
  /// used.
  std::function<Plan(const Parameters&, kernels::Target)> plan;
  std::string main_mean{};  ///< What --target-error applies to by default.
  /// What a sweep shows by default. It draws the first.
  std::vector<std::string> headline{};
  /// One path step by step, if the study has steps.
  Trace (*trace)(const Parameters&, std::uint64_t path, const Execution&) = nullptr;
  ReplayRules replay{};
  /// Fills in what the study assumes where nothing is given.
  Parameters (*with_defaults)(Parameters) = [](Parameters p) { return p; };
  /// Time steps, or units drawn, in one path.
  std::uint64_t (*steps_per_path)(const Parameters&) = [](const Parameters& p) { return p.steps; };
  /// Whether an earlier release had another sampler for these parameters.
  bool (*was_resampled)(const Parameters&) = [](const Parameters&) { return false; };
  /// What a comparison judges by default; the estimates of `headline` if this is empty.
  std::vector<std::string> compared{};
  /// Its part of settled().
  Parameters (*settle)(Parameters) = [](Parameters p) { return p; };
  /// That of the plan's simulation, for those who need it before the plan. It takes settled
  /// parameters.
  SampleDesign (*design)(const Parameters&) = design_of_sampler;

  /// What a real parameter must be a multiple of, or 0. Sweeps and searches round their ranges to
  /// it.
  double (*grain)(std::string_view parameter,
                  const Parameters&) = [](std::string_view, const Parameters&) { return 0.0; };

  StartRules starts{};
  /// Unless null, it serves a search in place of `plan`. It simulates the same, but may leave out
  /// of the result what none of the named figures needs.
  Plan (*plan_for)(const Parameters&, kernels::Target, const std::vector<std::string>&) = nullptr;

  /// The table for those who need only keys, labels and units. Every row applies.
  FigureTable outline = outline_of(figures({}));

  [[nodiscard]] bool can_replay() const { return replay.simulate != nullptr; }
  static FigureTable outline_of(FigureTable table);
};

/// Every built-in study, in the order in which help lists them.
const std::vector<const StudyDescription*>& all_studies();
/// Null if no built-in study has this name.
const StudyDescription* study_named(std::string_view name);

/// The names of the built-in studies, or of those that pass a test.
std::string study_names(std::string_view separator,
                        bool (*passes)(const StudyDescription&) = nullptr);

/// A built-in study by its id, or a user's own by its description, which must outlive this.
class StudyRef {
 public:
  StudyRef(Study id);
  StudyRef(const StudyDescription& study) : study_(&study) {}
  operator Study() const { return study_->id; }
  const StudyDescription& operator*() const { return *study_; }
  const StudyDescription* operator->() const { return study_; }

 private:
  const StudyDescription* study_;
};

inline std::string_view name_of(StudyRef study) { return study->name; }

/// The parameters with what follows from the others: the generation at which a site starts, or the
/// number of a replay's paths. Throws InputError if that cannot be worked out.
Parameters settled(StudyRef study, Parameters parameters);

/// Whether the study has the parameter of this name.
bool takes_setting(Study study, std::string_view name);

/// Whether one of these studies takes a site's measured load, and so replays its record.
bool carries_load(unsigned studies);
/// The names of those that do, for advice.
std::string load_study_names();

/// Whether an earlier release may give these paths other bits: by rounding in f32, or because its
/// sampler was replaced. Both are unbiased, so a run that it began can still be finished.
inline bool may_differ_by_release(StudyRef study, const Parameters& p) {
  return p.precision == Precision::kF32 || study->was_resampled(p);
}

}  // namespace firmwatt
