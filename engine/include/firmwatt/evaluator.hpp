// A study of your own: you turn paths into figures, and the engine does the rest.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "firmwatt/errors.hpp"
#include "firmwatt/parameters.hpp"
#include "firmwatt/results.hpp"

namespace firmwatt {

/// A few consecutive paths side by side, so that a loop over them can be vectorised.
class PathBatch {
 public:
  /// No batch holds more paths, so an array of this size can hold a state for each.
  static constexpr std::size_t kMaxSize = 32;

  /// Rows of `power` are kMaxSize apart, and those of `figures` are `figure_stride` apart. With
  /// several plants, the sum's `points` rows are followed by as many for each.
  PathBatch(std::uint64_t first_path, std::size_t size, const double* power, double* figures,
            std::size_t figure_stride, std::size_t plants = 1, std::size_t points = 0)
      : first_path_(first_path),
        size_(size),
        power_(power),
        figures_(figures),
        figure_stride_(figure_stride),
        plants_(plants),
        points_(points) {}

  [[nodiscard]] std::uint64_t first_path() const { return first_path_; }
  [[nodiscard]] std::size_t size() const { return size_; }

  /// Each path's generation in kW, at a grid point from 0 to Parameters::steps.
  [[nodiscard]] std::span<const double> power(std::size_t step) const {
    return {power_ + step * kMaxSize, size_};
  }

  [[nodiscard]] std::size_t plants() const { return plants_; }
  /// One plant's generation, whatever its role. power() is the sum of those that supply.
  [[nodiscard]] std::span<const double> plant_power(std::size_t plant, std::size_t step) const {
    return power(plants_ == 1 ? step : (plant + 1) * points_ + step);
  }

  /// Where each path's value of a figure goes, by its place in Evaluator::figures. It starts at 0.
  [[nodiscard]] std::span<double> figure(std::size_t index) const {
    return {figures_ + index * figure_stride_, size_};
  }

 private:
  std::uint64_t first_path_;
  std::size_t size_;
  const double* power_;
  double* figures_;
  std::size_t figure_stride_;
  std::size_t plants_;
  std::size_t points_;
};

struct Figure {
  std::string name;
  std::vector<double> quantiles{};  ///< Probabilities to estimate, each between 0 and 1.
  bool is_event = false;            ///< Each value is 0 or 1, and the mean is a probability.
};

struct Evaluator {
  std::vector<Figure> figures;
  /// Called from many threads at once, and twice for the first few paths. Results repeat bit for
  /// bit if a path's figures depend on that path alone. What it throws ends the run.
  std::function<void(const PathBatch&)> evaluate;
};

struct FigureResult {
  std::string name;
  Estimate mean{};
  Estimate std{};
  std::vector<Quantile> quantiles{};
  double min = 0;
  double max = 0;
  std::uint64_t min_path = 0;  ///< The first path with that value.
  std::uint64_t max_path = 0;
};

struct EvaluatorResult {
  std::vector<FigureResult> figures;  ///< In the evaluator's order.
  RunInfo run{};
  std::vector<std::string> warnings{};
  std::uint64_t paths = 0;               ///< Those that were run.
  std::optional<bool> target_reached{};  ///< Empty without an error target.
};

/// Runs the evaluator on the paths that `paths(parameters)` gives, without storing them. Throws
/// InputError if the parameters cannot be used, or if a figure is not finite.
EvaluatorResult evaluate(const Evaluator& evaluator, const Parameters& parameters = {},
                         const Execution& execution = {});

/// The same, to an error target or with a checkpoint. The target's metric is a figure's name and
/// then _mean, _std or such as _quantiles_0.5; by default it is the first figure's mean. A
/// checkpoint knows the evaluator only by its figures, so give another file when the function
/// changes.
EvaluatorResult evaluate(const Evaluator& evaluator, const Parameters& parameters,
                         const Execution& execution, const LongRun& long_run);

}  // namespace firmwatt
