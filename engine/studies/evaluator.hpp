// A user's own function of the paths, as one more study.
#pragma once

#include <functional>
#include <vector>

#include "engine/studies/study.hpp"
#include "firmwatt/evaluator.hpp"

namespace firmwatt {

/// The generation of consecutive paths in kW: a row of `width` values for each grid point.
struct PowerRows {
  std::uint64_t first_path;
  std::size_t paths;  ///< A row's further values, up to a multiple of kMaxLanes, are later paths'.
  std::size_t points;
  std::size_t width;
  const double* values;
  /// With several plants, the rows of their sum are followed by as many for each.
  std::size_t plants = 1;
  bool each_plant = false;                 ///< The parameter, for a function that takes one array.
  const Parameters* parameters = nullptr;  ///< Those of the case.
};

class EvaluatorStudy {
 public:
  using Function = std::function<void(const PowerRows&, kernels::Columns figures)>;

  /// Rows are PathBatch::kMaxSize wide, unless the function is slow to call and so `wants_many`
  /// paths at a time. By the `digest`, if there is one, a checkpoint tells it from other
  /// functions. Throws InputError if the figures cannot be used.
  EvaluatorStudy(std::vector<Figure> figures, Function function, bool wants_many,
                 const std::string& digest = "");
  explicit EvaluatorStudy(const Evaluator& evaluator);
  // The description points to the study.
  EvaluatorStudy(const EvaluatorStudy&) = delete;
  EvaluatorStudy& operator=(const EvaluatorStudy&) = delete;

  [[nodiscard]] StudyRef study() const { return description_; }

 private:
  [[nodiscard]] Plan plan(const Parameters& p, kernels::Target target) const;
  template <typename T>
  [[nodiscard]] Simulation simulation(const Parameters& p, kernels::Target target) const;
  void evaluate_checked(const PowerRows& rows, kernels::Columns out) const;

  std::vector<Figure> figures_;
  Function function_;
  bool wants_many_;
  StudyDescription description_;
};

}  // namespace firmwatt
