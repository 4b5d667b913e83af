#include "commands/run/sweep_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"
#include "report/html/pages.hpp"
#include "report/sweep/metrics.hpp"
#include "report/sweep/sweep_text.hpp"
#include "report/sweep/sweep_warnings.hpp"

namespace firmwatt {

std::vector<std::string> requested_metrics(const Request& request) {
  std::vector<std::string> metrics;
  for (const std::string& list : *request.views.metric) {
    for (std::string& name : split_trimmed(list, ",")) metrics.push_back(std::move(name));
  }
  return metrics;
}

SweepReport::SweepReport(Sweep sweep, const Request& request)
    : sweep_(std::move(sweep)),
      request_(&request),
      metrics_(requested_metrics(request)),
      lines_(*request.views.lines) {
  if (!metrics_.empty()) {
    constexpr std::size_t kFewCases = 2;
    constexpr std::size_t kManyCases = 200;
    // Some figures exist in few cases, so a name is refused only after a wider look.
    std::vector<std::string> names = sampled_figure_names(sweep_, kFewCases, request.execution);
    const auto known = [&](const std::string& name) { return std::ranges::count(names, name) > 0; };
    if (!std::ranges::all_of(metrics_, known))
      check_metrics(metrics_, sampled_figure_names(sweep_, kManyCases, request.execution));
  }
  if (request.views.plot || (lines_ && request.views.report)) {
    picture_.emplace(sweep_, lines_);
  } else if (lines_) {
    throw InputError(phrase("--lines says how to draw; add --plot FILE.svg or --report FILE.html"));
  }
}

std::size_t SweepReport::panels() const {
  if (request_->views.report)
    return metrics_.empty() ? sweep_.study()->headline.size() : metrics_.size();
  return picture_ ? std::max<std::size_t>(metrics_.size(), 1) : 0;
}

SweepTable& SweepReport::table() {
  return table_ ? *table_ : table_.emplace(sweep_, request_->execution);
}

Outcome SweepReport::outcome(const std::optional<ErrorTarget>& target) {
  const std::vector<std::string> metrics = metrics_.empty() ? sweep_.study()->headline : metrics_;
  // Each copy of this pointer keeps the whole report alive.
  const std::shared_ptr<const SweepTable> cases(shared_from_this(), &table());
  Outcome outcome{.document = [=] { return cases->json(target); }, .is_large = true};
  outcome.formats["text"] = [=](const Writer& write) { write_sweep_text(*cases, metrics, write); };
  outcome.formats["csv"] = [=](const Writer& write) { cases->write_csv(write); };
  outcome.formats["json"] = [=](const Writer& write) { cases->write_json(target, write); };
  if (cases->figures().columns().empty()) {
    outcome.status = kFailed;
    outcome.failure =
        fmt::format("no case could be run; at {}: {}", case_text(sweep_, 0), cases->status(0));
    return outcome;
  }
  outcome.page = [=, this] { return report::sweep_page(*cases, {metrics_, lines_, target}); };
  const auto drawn = metrics_.empty() ? std::vector{metrics.front()} : metrics_;
  if (picture_) outcome.plot = [=, &picture = *picture_] { return picture.draw(*cases, drawn); };
  outcome.warnings = sweep_warnings(*cases, metrics);
  return outcome;
}

}  // namespace firmwatt
