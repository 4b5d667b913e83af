#include "engine/runs/figure_recorder.hpp"

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

FigureRecorder::FigureRecorder(StudyRef study) : recording_(*study) {
  recording_.plan = [this, study](const Parameters& p, kernels::Target target) {
    constexpr std::uint64_t kMostValues = 500'000'000;
    Plan plan = study->plan(p, target);
    const std::vector<PathColumn> columns = plan.path_columns();
    if (p.paths > kMostValues / columns.size()) {
      throw InputError(phrase("--per-path: {} paths are too many to keep; give at most {}", p.paths,
                              kMostValues / columns.size()));
    }
    figures_ = {{}, std::vector<double>(p.paths * columns.size())};
    for (const PathColumn& column : columns) figures_.names.push_back(column.name);
    plan.simulation.evaluate = [this, columns, paths = p.paths, plain = plan.simulation.evaluate](
                                   kernels::Batch batch, kernels::Columns out, void* scratch) {
      plain(batch, out, scratch);
      // The paths that find the tallies' centres may be more than the run has.
      for (std::size_t i = 0; i < batch.count && batch.first + i < paths; ++i) {
        double* row = &figures_.values[(batch.first + i) * columns.size()];
        for (const PathColumn& kept : columns)
          *row++ = kept.scale * out.data[kept.column * out.stride + i] + kept.offset;
      }
    };
    return plan;
  };
}

}  // namespace firmwatt
