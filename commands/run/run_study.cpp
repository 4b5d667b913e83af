#include "commands/run/run_study.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "commands/run/run_flags.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/runs/error_target.hpp"
#include "engine/runs/figure_recorder.hpp"
#include "engine/statistics/reliability.hpp"
#include "io/results/csv.hpp"
#include "io/text/layout.hpp"
#include "report/html/pages.hpp"
#include "report/studies/study_text.hpp"

namespace firmwatt {
namespace {

std::string target_sentence(const ErrorTarget& target, const Estimate& figure,
                            std::uint64_t paths) {
  const std::string goal =
      fmt::format("target of {:g} for the standard error of {}", target.error, target.metric);
  if (is_reached(target, figure))
    return fmt::format("{} was reached: it is {:.3g} after {} paths", goal,
                       figure.std_error.value(), paths);
  const std::string missed = fmt::format("{} was not reached in {} paths", goal, paths);
  if (has_no_events(figure)) return missed + phrase(", which had no event; raise --max-paths");
  if (!figure.reliable) return missed + ", which leave it unreliable; see the warning on it";
  if (!figure.std_error) return missed + phrase(", which leave it undefined; raise --max-paths");
  return phrase("{}: it is {:.3g}, and needs --max-paths of about {}", missed, *figure.std_error,
                sample_text(paths_needed(target, figure, paths)));
}

}  // namespace

Outcome run_study(StudyRef study, Parameters parameters, const Request& request) {
  const Campaign campaign = single_run(study, std::move(parameters));
  FigureRecorder recorder(study);
  const bool records = request.views.per_path.given();
  // Otherwise not every path passes through this process, or their number is not yet known. They
  // are then run again at the end.
  const bool records_now =
      records && request.network == nullptr && !request.run.checkpoint && !request.run.target_error;
  Campaign running = campaign;
  if (records_now) running.study = recorder.study();
  return run_requested(request, running, [&](const CampaignResult& finished) {
    running.study = study;
    Outcome outcome = study_outcome(request, running, finished);
    if (records && !records_now) {
      Parameters again = campaign.parameters(0);
      again.paths = finished.cases[0].paths;
      again.refits = 0;
      run_case(recorder.study(), again, request.execution);
    }
    if (records) outcome.per_path = std::make_shared<PathFigures>(recorder.take());
    return outcome;
  });
}

Outcome study_outcome(const Request& request, const Campaign& campaign,
                      const CampaignResult& finished) {
  const CaseResult& only = finished.cases.at(0);
  const AnyResult& result = only.result.value();
  result.run() = finished.run;
  Outcome outcome;
  outcome.warnings = result.warnings();
  Parameters used = settled(campaign.study, campaign.parameters(0));
  used.paths = only.paths;
  const auto parameters = shared(std::move(used));
  Json goal;
  std::string closing;
  if (const std::optional<ErrorTarget>& target = campaign.target) {
    const Estimate figure = target_figure(*target, result);
    const bool reached = is_reached(*target, figure);
    const std::string sentence = target_sentence(*target, figure, only.paths);
    goal = target_json(*target);
    goal["reached"] = reached;
    closing = "The " + sentence + '.';
    if (!reached && !request.prints_text()) outcome.warnings.push_back("the " + sentence);
  }

  const Study study = campaign.study;
  const std::vector<std::string>& doubts = request.series_doubts;
  outcome.formats["text"] = [=](const Writer& write) {
    write(result_text(*parameters, result, doubts.empty()) +
          (closing.empty() ? "" : '\n' + wrapped(closing)));
  };
  outcome.offer("csv", [=] {
    Json figures = results_json(result);
    if (!goal.is_null()) figures["target"] = goal;
    return result_csv(parameters_json(study, *parameters), figures);
  });
  outcome.document = [=, run = finished.run] {
    Json document = document_json(name_of(study), parameters_json(study, *parameters),
                                  results_json(result), run_json(run));
    if (!goal.is_null()) document["target"] = goal;
    return document;
  };
  outcome.page = [=, &request] {
    report::Page page = report::study_page(*parameters, result, request.execution);
    page.conclusion = conclusion_text(*parameters, result, doubts.empty());
    page.warnings.insert(page.warnings.begin(), doubts.begin(), doubts.end());
    if (!closing.empty()) page.notes.push_back(closing);
    return page;
  };
  return outcome;
}

}  // namespace firmwatt
