#include "engine/studies/far_tail.hpp"

#include "engine/parameters/wording.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/statistics/weighted_tail.hpp"

namespace firmwatt {

void add_twin_columns(const Parameters& p, kernels::Target target, TailFigure figure,
                      Simulation& simulation) {
  const auto twins = std::make_shared<const Twins>(
      p, target, std::move(figure), TailAim{.chance = uncovered_share(p.reliability)});
  simulation.append({{.weighted = true}, {}},
                    [twins](kernels::Batch batch, kernels::Columns out, double* values) {
                      (*twins)(batch, values, values + out.stride);
                    });
}

FigureSpec importance_row(Member member, bool applies) {
  return part("importance", std::move(member),
              {{"effective_sample_size", "", "", &ImportanceFigures::effective_sample_size},
               {"plain_paths_per_path", "", "", &ImportanceFigures::plain_paths_per_path}},
              applies);
}

ImportanceFigures importance_figures(const Parameters& p, const Tally& twins,
                                     std::vector<std::string>& warnings) {
  // A path and its twin take about as long as so many plain paths.
  constexpr double kCostInPaths = 4;
  const WeightedTail tail(twins, uncovered_share(p.reliability));
  if (tail.gain() < kCostInPaths && has_random_paths(p)) {
    warnings.push_back(
        phrase("--importance does not help here: a weighted path is worth {:.2g} plain ones, and "
               "takes longer; leave it out, and run more --paths",
               tail.gain()));
  }
  return {tail.effective_size(), tail.gain()};
}

}  // namespace firmwatt
