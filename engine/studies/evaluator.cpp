#include "engine/studies/evaluator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <memory>

#include "engine/parameters/precision.hpp"
#include "engine/processes/generation.hpp"
#include "engine/processes/plants.hpp"
#include "engine/runs/saved_run.hpp"
#include "engine/sampling/groups.hpp"
#include "engine/scheduling/target.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/studies/interval_checks.hpp"

namespace firmwatt {
namespace {

static_assert(PathBatch::kMaxSize % kernels::kMaxLanes == 0);

std::vector<Figure> checked_figures(std::vector<Figure> figures, bool has_function) {
  if (figures.empty() || !has_function)
    throw InputError("an evaluator needs at least one figure, and a function to evaluate them");
  for (const Figure& figure : figures) {
    for (const double probability : figure.quantiles) {
      if (probability > 0 && probability < 1) continue;
      throw InputError(
          fmt::format("figure '{}': there is no quantile {}; give a number above 0 and below 1",
                      figure.name, probability));
    }
  }
  return figures;
}

EvaluatorStudy::Function function_of(const Evaluator& evaluator) {
  if (!evaluator.evaluate) return {};
  return [&evaluator](const PowerRows& rows, kernels::Columns out) {
    evaluator.evaluate(
        {rows.first_path, rows.paths, rows.values, out.data, out.stride, rows.plants, rows.points});
  };
}

/// A sketch does not tell apart the values beyond its range, nor those around zero. Many figures
/// are exactly zero on some paths, so the latter counts only where the extremes are tiny too.
std::optional<Doubt> doubt_of_magnitude(const Estimate& quantile, double least, double greatest) {
  const auto is_tiny = [](double extreme) {
    return extreme != 0 && std::abs(extreme) < 1024 * Sketch::kSmallest;
  };
  const bool has_tiny_values = is_tiny(least) || is_tiny(greatest);
  for (const std::optional<double>& part : {quantile.value, quantile.ci95[0], quantile.ci95[1]}) {
    if (!part || least == greatest) continue;
    if (std::abs(*part) >= Sketch::kLargest ||
        (has_tiny_values && std::abs(*part) <= Sketch::kSmallest)) {
      return Doubt{
          fmt::format("quantiles are resolved only between magnitudes of {:.1g} and {:.1g}",
                      Sketch::kSmallest, Sketch::kLargest),
          0, "give the figure in other units"};
    }
  }
  return std::nullopt;
}

std::vector<std::string> mean_names(const std::vector<Figure>& figures) {
  std::vector<std::string> names;
  names.reserve(figures.size());
  for (const Figure& figure : figures) names.push_back(figure.name + "_mean");
  return names;
}

FigureResult summarise_figure(const Figure& figure, const Tally& tally, IntervalChecks& checks) {
  FigureResult found{figure.name};
  found.mean = figure.is_event ? estimate_complement(tally) : estimate_mean(tally);
  found.std = estimate_std(tally);
  found.min = tally.min().value;
  found.max = tally.max().value;
  found.min_path = tally.min().path;
  found.max_path = tally.max().path;
  if (figure.is_event) {
    checks.probability(found.mean, figure.name + "_mean");
  } else {
    checks.moment(found.mean, figure.name + "_mean", tally, Order::kMean);
  }
  checks.moment(found.std, figure.name + "_std", tally, Order::kVariance);
  if (figure.quantiles.empty()) return found;
  const std::vector<Sketch::Bin> bins = tally.bins();
  for (const double probability : figure.quantiles) {
    found.quantiles.push_back({probability, estimate_quantile(bins, probability)});
    Estimate& estimate = found.quantiles.back().estimate;
    const std::string name = fmt::format("{}_quantiles_{}", figure.name, probability);
    checks.quantile(estimate, name, probability);
    checks.marks.mark(estimate, name, doubt_of_magnitude(estimate, found.min, found.max));
  }
  return found;
}

FigureTable evaluator_figures(const std::vector<Figure>& declared) {
  FigureTable figures;
  for (const Figure& figure : declared) {
    const auto names = [&figure] {
      std::vector<std::string> labels;
      labels.reserve(figure.quantiles.size());
      for (const double probability : figure.quantiles)
        labels.push_back(fmt::to_string(probability));
      return labels;
    };
    const FigureTable quantile{{"probability", "", "", &Quantile::probability},
                               {"", "", "", &Quantile::estimate}};
    const Member item([index = figures.size()](Part result) {
      return Part::of(result.as<EvaluatorResult>().figures[index]);
    });
    figures.push_back(part(figure.name, item,
                           {{"mean", "", "", &FigureResult::mean},
                            {"std", "", "", &FigureResult::std},
                            {"min", "", "", &FigureResult::min},
                            {"max", "", "", &FigureResult::max},
                            part("quantiles", &FigureResult::quantiles, quantile, true, names)}));
  }
  return figures;
}

/// By this a checkpoint knows the evaluator. Saved runs hold only printable ASCII there.
std::string evaluator_name(const std::vector<Figure>& figures, const std::string& digest) {
  std::string name(kEvaluatorPrefix);
  for (const Figure& figure : figures)
    name += figure.name + (&figure == &figures.back() ? "" : ", ");
  if (!digest.empty()) name += std::string(kDigestMark) + digest;
  std::ranges::replace_if(
      name, [](char c) { return c < ' ' || c > '~'; }, '?');
  return name;
}

}  // namespace

EvaluatorStudy::EvaluatorStudy(std::vector<Figure> figures, Function function, bool wants_many,
                               const std::string& digest)
    : figures_(checked_figures(std::move(figures), function != nullptr)),
      function_(std::move(function)),
      wants_many_(wants_many),
      description_{.id = kPaths,
                   .name = evaluator_name(figures_, digest),
                   .result_type = &typeid(EvaluatorResult),
                   .figures = [this](const Parameters&) { return evaluator_figures(figures_); },
                   .plan = [this](const Parameters& p,
                                  kernels::Target target) { return plan(pooled(p), target); },
                   .main_mean = figures_[0].name + "_mean",
                   .headline = mean_names(figures_)} {}

EvaluatorStudy::EvaluatorStudy(const Evaluator& evaluator)
    : EvaluatorStudy(evaluator.figures, function_of(evaluator), false) {}

void EvaluatorStudy::evaluate_checked(const PowerRows& rows, kernels::Columns out) const {
  for (std::size_t index = 0; index < figures_.size(); ++index)
    std::fill_n(out.data + index * out.stride, rows.paths, 0);
  function_(rows, out);
  for (std::size_t index = 0; index < figures_.size(); ++index) {
    const Figure& figure = figures_[index];
    for (std::size_t i = 0; i < rows.paths; ++i) {
      const double value = out.data[index * out.stride + i];
      if (figure.is_event ? value == 0 || value == 1 : std::isfinite(value)) continue;
      throw InputError(fmt::format("figure '{}' is {} on path {}; give {}", figure.name, value,
                                   rows.first_path + i,
                                   figure.is_event ? "0 or 1" : "a finite number"));
    }
  }
}

template <typename T>
Simulation EvaluatorStudy::simulation(const Parameters& p, kernels::Target target) const {
  // A batch of so many values, and a few arrays of its size, still fit in the caches.
  constexpr std::size_t kManyValues = 1 << 17;
  const std::size_t points = p.steps + 1;
  const std::size_t plants = std::max<std::size_t>(p.plant_p0.size(), 1);
  const std::size_t all_rows = plants > 1 ? (1 + plants) * points : points;
  const std::size_t width =
      wants_many_
          ? std::bit_floor(std::clamp(kManyValues / all_rows, PathBatch::kMaxSize, kBlockPaths))
          : PathBatch::kMaxSize;
  const auto run = [this, points, plants, all_rows, width,
                    kept = std::make_shared<const Parameters>(p), unit = path_unit(p),
                    capacity = p.capacity.value_or(HUGE_VAL),
                    tables = std::make_shared<const GenerationTables<T>>(p, path_unit(p)),
                    kernel = kernels::kernel_set<T>(target).paths](
                       kernels::Batch batch, kernels::Columns out, void* scratch) {
    auto* power = static_cast<double*>(scratch);
    kernels::GenerationPlan<T> generation = tables->plan();
    generation.records_plants = plants > 1;
    for (std::size_t done = 0; done < batch.count; done += width) {
      const PowerRows rows{batch.first + done,
                           std::min(width, batch.count - done),
                           points,
                           width,
                           power,
                           plants,
                           kept->each_plant,
                           kept.get()};
      const std::size_t drawn = kernels::padded(rows.paths);
      kernel(generation, {batch.seed, rows.first_path, drawn}, {power, width});
      for (double* row = power; row < power + all_rows * width; row += width) {
        for (std::size_t i = 0; i < drawn; ++i) row[i] = std::min(unit * row[i], capacity);
      }
      evaluate_checked(rows, {out.data + done, out.stride});
    }
  };
  Simulation made{{}, all_rows * width * sizeof(double), run};
  for (const Figure& figure : figures_) {
    // A tally counts the values below a threshold, so its events are an event figure's zeros.
    made.columns.push_back(
        {.moments = 4, .quantiles = !figure.quantiles.empty(), .event_below = 0.5});
  }
  return with_design(std::move(made), design_of_sampler(p));
}

Plan EvaluatorStudy::plan(const Parameters& p, kernels::Target target) const {
  std::vector<PathColumn> columns;
  columns.reserve(figures_.size());
  for (const Figure& figure : figures_) columns.push_back({figure.name, columns.size()});
  return {in_precision(p.precision, [&]<typename T>(T) { return simulation<T>(p, target); }),
          [this, p, law = LogLaw(p)](std::span<const Tally> tallies) {
            EvaluatorResult result;
            IntervalChecks checks(p, law, tallies[0].count(), tallies[0].spec().group);
            for (std::size_t index = 0; index < tallies.size(); ++index)
              result.figures.push_back(summarise_figure(figures_[index], tallies[index], checks));
            checks.marks.append_warnings(result.warnings);
            if (p.process == Process::kSite) warn_of_process(p, result.warnings);
            return AnyResult(std::move(result), &description_);
          },
          [columns] { return columns; }};
}

EvaluatorResult evaluate(const Evaluator& evaluator, const Parameters& parameters,
                         const Execution& execution) {
  return evaluate(evaluator, parameters, execution, {});
}

EvaluatorResult evaluate(const Evaluator& evaluator, const Parameters& parameters,
                         const Execution& execution, const LongRun& long_run) {
  const EvaluatorStudy own(evaluator);
  Campaign campaign = single_run(own.study(), parameters);
  campaign.target = long_run.target;
  const CaseResult found = run_campaign(campaign, execution, {long_run.checkpoint}).cases[0];
  auto& result = found.result.value().as<EvaluatorResult>();
  result.paths = found.paths;
  result.target_reached = found.target_reached;
  return std::move(result);
}

}  // namespace firmwatt
