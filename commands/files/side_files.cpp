#include "commands/files/side_files.hpp"

#include "commands/files/destination.hpp"
#include "commands/files/typed_command.hpp"
#include "io/results/arrays.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {

void write_side_files(const Request& request, const Outcome& outcome) {
  if (const auto path = request.views.report.get(); path && outcome.page)
    Destination(*path).write_whole(report::to_html(with_short_command(outcome.page(), request)));
  if (const auto path = request.views.plot.get(); path && outcome.plot)
    Destination(*path).write_whole(plot::to_svg(outcome.plot()));
  if (const auto path = request.views.per_path.get();
      path && *path != kInMemory && outcome.per_path) {
    Destination file(*path);
    const Writer write = [&](std::string_view piece) { file.write(piece); };
    if (fold_name(*path).ends_with(".npy")) {
      if (!npy_holds_names(*outcome.per_path))
        warn(request, *path +
                          " has no room for so many names, so it holds a column for each figure, "
                          "in their order");
      write_npy(write, *outcome.per_path);
    } else {
      write_csv(write, *outcome.per_path);
    }
    file.finish();
  }
  for (const auto& [path, contents] : outcome.files) Destination(path).write_whole(contents);
}

}  // namespace firmwatt
