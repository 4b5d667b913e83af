// The allocation: the least variable mix of units that meets a demand, beside its rivals.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/parameters/precision.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/runs/campaign.hpp"
#include "engine/solver/solve.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/studies/allocate/allocate_tables.hpp"
#include "engine/studies/allocate/frontier.hpp"
#include "engine/studies/allocate/units.hpp"
#include "engine/studies/hedge/closed_forms.hpp"
#include "engine/studies/interval_checks.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/errors.hpp"
#include "firmwatt/firmwatt.hpp"
#include "kernels/kernels.hpp"

namespace firmwatt {
namespace {

/// One unit's part in a portfolio.
struct LognormalUnit {
  double mean;
  double variance;
  double log_spread;  ///< The standard deviation of its logarithm.
};

/// What the means and covariance say of one set of weights.
struct PortfolioLaw {
  double mean;
  double variance;
  double scale;  ///< The standard deviation if every unit moved in step; 1 if none moves.
  double gap;    ///< The demand less the mean.
  bool random;
  /// Of the units that hold a part of it, under --model gbm.
  std::vector<LognormalUnit> lognormal_units{};
};

PortfolioLaw portfolio_law(const AllocationProblem& problem, const std::vector<double>& weights) {
  const std::size_t n = weights.size();
  long double mean = 0;
  long double variance = 0;
  double scale = 0;
  for (std::size_t i = 0; i < n; ++i) {
    const long double weight = weights[i];
    if (weight == 0) continue;
    mean += weight * problem.means[i];
    scale += std::abs(weights[i]) * std::sqrt(problem.variances[i]);
    if (problem.covariance.empty()) {
      variance += weight * weight * problem.variances[i];
    } else {
      for (std::size_t j = 0; j < n; ++j)
        variance += weight * problem.covariance[i * n + j] * weights[j];
    }
  }
  // A binding demand is met exactly, and units that cancel leave no variance, but for rounding.
  const auto gap = static_cast<double>(problem.demand - mean);
  const bool random = variance > 1e-15 * scale * scale;
  return {static_cast<double>(mean), random ? static_cast<double>(variance) : 0,
          scale > 0 ? scale : 1, std::abs(gap) <= kRoundingNoise<double> * problem.demand ? 0 : gap,
          random};
}

std::vector<LognormalUnit> lognormal_units(const AllocationProblem& problem,
                                           const std::vector<double>& weights) {
  std::vector<LognormalUnit> units;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double mean = problem.means[i];
    const double variance = problem.variances[i];
    if (weights[i] == 0 || variance == 0) continue;
    units.push_back({std::abs(weights[i]) * mean, weights[i] * weights[i] * variance,
                     std::sqrt(std::log1p(variance / (mean * mean)))});
  }
  return units;
}

/// The doubt of a mean or a variance to which a unit with a long tail adds enough to matter.
std::optional<Doubt> doubt_of_units(const PortfolioLaw& law, Order order, const Estimate& estimate,
                                    double paths) {
  // In standard errors.
  constexpr double kHarmlessPart = 0.2;
  double widest = 0;
  for (const LognormalUnit& unit : law.lognormal_units) {
    if ((order == Order::kMean ? unit.mean : unit.variance) >
        kHarmlessPart * estimate.std_error.value_or(0))
      widest = std::max(widest, unit.log_spread);
  }
  if (widest == 0) return std::nullopt;
  // The k-th moment of a lognormal comes from draws near k times the spread of its logarithm, and
  // a standard error needs twice the order.
  return doubt_of_unseen_tail(paths, draws_to_reach(2 * static_cast<int>(order) * widest),
                              "use the closed form");
}

std::vector<Rival> rivals_of(const AllocationProblem& problem,
                             const std::vector<double>& user_weights) {
  const std::vector<double>& means = problem.means;
  const std::size_t n = means.size();
  const bool box = problem.form == Form::kBox;
  const auto share_of = [&](double supply) {
    return supply > problem.demand ? problem.demand / supply : 1;
  };
  const double equal =
      box ? share_of(std::accumulate(means.begin(), means.end(), 0.0)) : 1 / static_cast<double>(n);
  std::vector<Rival> rivals{{"equal", std::vector<double>(n, equal), {}}};

  const auto weight_alone = [&](std::size_t i) { return box ? share_of(means[i]) : 1; };
  const auto variance_alone = [&](std::size_t i) {
    return weight_alone(i) * weight_alone(i) * problem.variances[i];
  };
  std::size_t steadiest = n;
  for (std::size_t i = 0; i < n; ++i) {
    if (means[i] >= problem.demand &&
        (steadiest == n || variance_alone(i) < variance_alone(steadiest)))
      steadiest = i;
  }
  if (steadiest < n) {
    rivals.push_back({"single", std::vector<double>(n), {}});
    rivals.back().weights[steadiest] = weight_alone(steadiest);
  }
  if (!user_weights.empty()) rivals.push_back({"user", user_weights, {}});
  return rivals;
}

template <typename T>
Simulation portfolio_simulation(Model model, kernels::Target target,
                                const AllocationProblem& problem,
                                const std::vector<std::vector<double>>& portfolios,
                                const std::vector<PortfolioLaw>& laws) {
  std::vector<double> scales;
  std::vector<TallySpec> figures;
  for (const PortfolioLaw& law : laws) {
    scales.push_back(law.scale);
    figures.push_back(
        {.moments = 4,
         .event_below = law.gap / law.scale - (law.random ? 0 : kRoundingNoise<float>)});
  }
  const auto tables = std::make_shared<const AllocateTables<T>>(problem, model, portfolios, scales);
  const auto evaluate = [tables, kernel = kernels::kernel_set<T>(target).allocate](
                            kernels::Batch batch, kernels::Columns out, void* scratch) {
    kernel(tables->plan(), batch, out, static_cast<T*>(scratch));
  };
  return {figures, kernels::allocate_scratch(tables->plan().draws) * sizeof(T), evaluate};
}

/// `deviations` is null if nothing was simulated. The figures' names start with `name`.
PortfolioFigures portfolio_figures(const PortfolioLaw& law, Model model, const Tally* deviations,
                                   const std::string& name, Marks& marks) {
  PortfolioFigures figures;
  if (deviations != nullptr) {
    figures = {scaled(estimate_mean(*deviations), law.scale, law.mean),
               scaled(estimate_variance(*deviations), law.scale * law.scale),
               estimate_probability(deviations->events(), deviations->count())};
  }
  const auto check = [&](Estimate& estimate, const char* figure, Order order) {
    if (deviations == nullptr || !law.random) return;
    marks.mark(estimate, name + figure,
               doubt_of_units(law, order, estimate, static_cast<double>(deviations->count())));
    marks.mark(estimate, name + figure, doubt_of_moment(*deviations, order, "path"));
  };
  check(figures.mean, "_mean", Order::kMean);
  check(figures.variance, "_variance", Order::kVariance);
  figures.mean.exact = law.mean;
  figures.variance.exact = law.variance;
  if (!law.random) {
    figures.shortfall_probability.exact = law.gap > 0 ? 1 : 0;
  } else if (model == Model::kNormal) {
    figures.shortfall_probability.exact =
        static_cast<double>(normal_cdf(law.gap / std::sqrt(law.variance)));
  }
  return figures;
}

/// The optimum and its rivals, not yet simulated.
AllocateResult portfolios_of(const Parameters& p, const AllocationProblem& problem) {
  return {p.size_for_reliability ? solve_for_reliability(problem, p.reliability)
                                 : solve_allocation(problem),
          {},
          rivals_of(problem, p.weights),
          {}};
}

AllocateResult believed_portfolios(const Parameters& believed) {
  const Parameters p = with_default_units(with_plants_as_units(believed));
  return portfolios_of(p, allocation_problem(p));
}

Plan plan_allocate(const Parameters& parameters, kernels::Target target) {
  const Parameters p = with_default_units(with_plants_as_units(parameters));
  const AllocationProblem problem = allocation_problem(p);
  if (p.size_for_reliability && p.model == Model::kGbm) {
    throw InputError(phrase(
        "--reliability needs --model normal, as a sum of lognormal outputs has no closed-form "
        "quantile; solve with that, then try its --weights under --model gbm"));
  }
  AllocateResult result = p.believed ? believed_portfolios(*p.believed) : portfolios_of(p, problem);
  if (!p.believed) result.frontier = trace_frontier(problem, p.frontier);

  std::vector<std::vector<double>> portfolios{result.optimum.weights};
  for (const Rival& rival : result.rivals) portfolios.push_back(rival.weights);
  std::vector<PortfolioLaw> laws;
  laws.reserve(portfolios.size());
  for (const auto& weights : portfolios) {
    laws.push_back(portfolio_law(problem, weights));
    if (p.model == Model::kGbm) laws.back().lognormal_units = lognormal_units(problem, weights);
  }
  Plan plan;
  // Solving alone needs no tables, unless they would show that no such GBMs exist.
  if (p.paths > 0 || p.model != Model::kNormal) {
    plan.simulation = in_precision(p.precision, [&]<typename T>(T) {
      return portfolio_simulation<T>(p.model, target, problem, portfolios, laws);
    });
  }
  std::vector<PathColumn> outputs;
  outputs.reserve(laws.size());
  for (std::size_t i = 0; i < laws.size(); ++i) {
    outputs.push_back({i == 0 ? "output" : "rivals_" + result.rivals[i - 1].name + "_output", i,
                       laws[i].scale, laws[i].mean});
  }
  plan.path_columns = [outputs] { return outputs; };
  plan.summarise = [solved = std::move(result), laws,
                    model = p.model](std::span<const Tally> tallies) {
    AllocateResult summary = solved;
    Marks marks;
    for (std::size_t i = 0; i < laws.size(); ++i) {
      (i == 0 ? summary.simulated : summary.rivals[i - 1].simulated) =
          portfolio_figures(laws[i], model, tallies.empty() ? nullptr : &tallies[i],
                            i == 0 ? "simulated" : "rivals_" + summary.rivals[i - 1].name, marks);
    }
    marks.append_warnings(summary.warnings);
    return summary;
  };
  return plan;
}

std::vector<std::string> rival_names() { return {"equal", "single", "user"}; }

std::string_view production_case(const Allocation& optimum) {
  return optimum.critical ? "critical" : "excess";
}

/// Each portfolio has a column of its own, so portfolio_figures makes the estimates.
FigureTable allocate_figures(const Parameters& /*p*/) {
  using Result = AllocateResult;
  // clang-format off
  const FigureTable output{
      preferring(Preference::kNeither, {"mean", "mean", "kW", &PortfolioFigures::mean}),
      {"variance", "variance", "kW²", &PortfolioFigures::variance},
      {"shortfall_probability", "chance of shortfall", "",
       &PortfolioFigures::shortfall_probability}};
  return {
      part("", &Result::optimum, {
          {"weights", "", "", &Allocation::weights},
          {"case", "", "", production_case},
          {"unique", "", "", &Allocation::unique},
          part("multipliers", &Allocation::multipliers, {
              {"demand", "", "", &Multipliers::demand},
              {"budget", "", "", &Multipliers::budget},
              {"lower", "", "", &Multipliers::lower},
              {"upper", "", "", &Multipliers::upper}}),
          {"kkt_residual", "", "", &Allocation::kkt_residual}}),
      part("optimum", &Result::optimum, {
          {"mean", "", "kW", &Allocation::mean},
          {"variance", "", "kW²", &Allocation::variance}}),
      part("simulated", &Result::simulated, output),
      preferring(Preference::kNeither, part("rivals", &Result::rivals, {
          {"name", "", "", &Rival::name},
          {"weights", "", "", &Rival::weights},
          part("", &Rival::simulated, output)}, true, rival_names)),
      part("frontier", &Result::frontier, {
          {"demand", "", "kW", &FrontierPoint::demand},
          {"variance", "", "kW²", &FrontierPoint::variance}})};
  // clang-format on
}

std::uint64_t units_drawn(const Parameters& p) {
  if (has_plants(p)) return std::max<std::uint64_t>(p.plant_count, p.plant_p0.size());
  return p.means.empty() ? with_default_units({}).means.size() : p.means.size();
}

}  // namespace

StudyDescription describe_allocate() {
  return {
      .id = kAllocate,
      .name = "allocate",
      .summary = "Find the least variable mix of units that meets a demand, and simulate it",
      .examples = {"firmwatt allocate --means 20,25,30 --variances 4,9,25 --correlation 0.4",
                   "firmwatt allocate --units units.csv --covariance covariance.csv --paths 0",
                   "firmwatt allocate --series park.csv --columns North,South,Roof --demand 300"},
      .result_type = &typeid(AllocateResult),
      .figures = allocate_figures,
      .plan = plan_allocate,
      .main_mean = "simulated_mean",
      .headline = {"optimum_variance", "optimum_mean", "case", "simulated_shortfall_probability"},
      .with_defaults = with_default_units,
      .steps_per_path = units_drawn,
      .compared = {"simulated_variance", "simulated_shortfall_probability"}};
}

AllocateResult allocate(const Parameters& parameters, const Execution& execution) {
  return std::move(run_case(kAllocate, parameters, execution).as<AllocateResult>());
}

}  // namespace firmwatt
