#include "cli/sweep/report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/output/capture.hpp"
#include "cli/output/destination.hpp"
#include "cli/sweep/metrics.hpp"
#include "cli/sweep/sweep_text.hpp"
#include "engine/table/cells.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

void check_plot_file(const std::string& path, const std::string& output) {
  if (!fold_name(path).ends_with(".svg"))
    throw InputError(
        fmt::format("--plot: '{}' cannot be used; give a name that ends in .svg", path));
  if (path == output) throw InputError("--plot and --output name the same file; give two");
  try {
    const Destination trial(path);
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    throw InputError(fmt::format("--plot{}", message.substr(message.find(':'))));
  }
}

/// One line for all the cases that have a remark, with the first remark as an example.
void summarise_cases(const Sweep& sweep, std::string_view what,
                     const std::function<std::string(std::size_t)>& remark) {
  std::size_t count = 0;
  std::string first;
  for (std::size_t index = 0; index < sweep.size(); ++index) {
    const std::string text = remark(index);
    if (!text.empty() && count++ == 0) first = fmt::format("{}: {}", case_text(sweep, index), text);
  }
  if (count == 0) return;
  print_message(
      fmt::format("warning: {} of {} cases {}; the first is {}", count, sweep.size(), what, first));
}

}  // namespace

std::vector<ExtraFlag> sweep_report_flags() {
  return {{"metric", "NAME,...", "Figures of a sweep to print and draw, named as in its CSV", true},
          {"plot", "FILE", "Draw a sweep as SVG: lines for one parameter, a heat map for two"},
          {"lines", "", "Draw two parameters as a family of lines instead"}};
}

SweepReport::SweepReport(const Sweep& sweep, const Request& request)
    : sweep_(&sweep), request_(&request) {
  const Destination trial(request.output);
  if (const auto chosen = request.repeated.find("metric"); chosen != request.repeated.end()) {
    for (const std::string& list : chosen->second) {
      for (std::string& name : split_trimmed(list, ",")) metrics_.push_back(std::move(name));
    }
    // Some figures exist in few cases, so a name is refused only after a wider look.
    std::vector<std::string> names = sampled_figure_names(sweep, 2, request.execution);
    const auto known = [&](const std::string& name) { return std::ranges::count(names, name) > 0; };
    if (!std::ranges::all_of(metrics_, known))
      check_metrics(metrics_, sampled_figure_names(sweep, 200, request.execution));
  }
  const bool lines = is_switched_on(request, "lines");
  if (const auto path = request.extra("plot")) {
    check_plot_file(*path, request.output);
    picture_.emplace(sweep, lines);
    if (request.extra("shard") && !request.quiet)
      print_message("warning: a shard draws nothing; give --plot to merge");
  } else if (lines) {
    throw InputError("--lines says how to draw; add --plot FILE.svg");
  }
}

ExitCode SweepReport::write(const Campaign& campaign, CampaignResult result) const {
  const SweepTable table(*sweep_, std::move(result), request_->execution);
  std::vector<std::string> metrics = metrics_.empty() ? default_metrics(sweep_->study()) : metrics_;
  Destination destination(request_->output);
  const auto writer = [&](std::string_view piece) { destination.write(piece); };
  if (request_->format == "csv") {
    table.write_csv(writer);
  } else if (request_->format == "json") {
    table.write_json(campaign.target, writer);
  } else {
    writer(sweep_text(table, metrics));
  }
  destination.finish();

  if (table.figures().columns().empty()) {
    print_message(
        fmt::format("no case could be run; at {}: {}", case_text(*sweep_, 0), table.status(0)));
    return kFailed;
  }
  if (picture_) {
    if (metrics_.empty()) metrics.resize(1);
    Destination(request_->extra("plot").value_or(""))
        .write_whole(plot::to_svg(picture_->draw(table, metrics)));
  }
  if (!request_->quiet) {
    summarise_cases(*sweep_, "gave no figures",
                    [&](std::size_t index) { return table.ok(index) ? "" : table.status(index); });
    summarise_cases(*sweep_, "came with a warning", [&](std::size_t index) {
      return fmt::to_string(fmt::join(table.warnings(index), "; "));
    });
    summarise_cases(*sweep_, "missed the target error", [&](std::size_t index) {
      return table.result().cases[index].target_reached.value_or(true) ? "" : "raise --max-paths";
    });
  }
  return kDone;
}

bool is_switched_on(const Request& request, const std::string& name) {
  const std::string value = request.extra(name).value_or("false");
  if (value != "true" && value != "false")
    throw InputError(fmt::format("{}: '{}' cannot be used; give true or false", name, value));
  return value == "true";
}

}  // namespace firmwatt
