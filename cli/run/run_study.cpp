#include "cli/run/run_study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/output/destination.hpp"
#include "cli/output/messages.hpp"
#include "cli/output/side_files.hpp"
#include "cli/report/pages.hpp"
#include "cli/run/signals.hpp"
#include "cli/text/layout.hpp"
#include "cli/text/study_text.hpp"
#include "engine/output/csv.hpp"
#include "engine/runs/error_target.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// Reads the flag, if it is given. It means nothing without the flag `needs`.
template <typename Number>
void read_run_flag(const Request& request, const std::string& name, const std::string& needs,
                   Number& value, Range range) {
  const std::optional<std::string> text = request.extra(name);
  if (!text) return;
  if (!request.extra(needs))
    throw InputError(
        fmt::format("{} needs {}; give both, or neither", flag_of(name), flag_of(needs)));
  if constexpr (std::is_same_v<Number, std::string>) {
    value = *text;
  } else {
    assign({name, 0, &value, range, "", ""}, {&*text, 1}, flag_of(name));
  }
}

std::optional<ErrorTarget> requested_target(const Request& request, Study study) {
  ErrorTarget target;
  read_run_flag(request, "target_error", "target_error", target.error, {0, 1e60, true});
  read_run_flag(request, "target_metric", "target_error", target.metric, {});
  read_run_flag(request, "max_paths", "target_error", target.max_paths, {1, kMaxPaths});
  if (target.error == 0) return std::nullopt;
  target = checked_target(study, target);
  if (request.parameters.paths != Parameters().paths)
    warn(request, "--target-error takes the place of --paths; --max-paths sets a limit");
  return target;
}

Shard parse_shard(const std::string& text) {
  Shard shard;
  const std::size_t slash = text.find('/');
  try {
    const std::string number = text.substr(0, slash);
    const std::string count = slash == std::string::npos ? "" : text.substr(slash + 1);
    assign({"", 0, &shard.count, {1, kMaxShards}, "", ""}, {&count, 1}, "");
    assign({"", 0, &shard.number, {1, static_cast<long double>(shard.count)}, "", ""}, {&number, 1},
           "");
  } catch (const InputError&) {
    throw InputError(fmt::format(
        "--shard: '{}' cannot be used; give I/N, such as 2/8, with I from 1 to N and N at most {}",
        text, kMaxShards));
  }
  return shard;
}

RunOptions requested_options(const Request& request) {
  RunOptions options{.checkpoint = request.extra("checkpoint").value_or(""),
                     .network = request.network};
  read_run_flag(request, "checkpoint_interval", "checkpoint", options.checkpoint_seconds, {0, 1e6});
  options.on_resume = [&request, path = options.checkpoint](std::uint64_t paths) {
    tell(request, fmt::format("resuming from {}, which holds {} paths", path, paths));
  };
  return options;
}

std::string target_sentence(const ErrorTarget& target, const Estimate& figure,
                            std::uint64_t paths) {
  const std::string goal =
      fmt::format("target of {:g} for the standard error of {}", target.error, target.metric);
  if (is_reached(target, figure))
    return fmt::format("{} was reached: it is {:.3g} after {} paths", goal,
                       figure.std_error.value(), paths);
  const std::string missed = fmt::format("{} was not reached in {} paths", goal, paths);
  if (has_no_events(figure)) return missed + ", which had no event; raise --max-paths";
  if (!figure.std_error) return missed + ", which leave it undefined; raise --max-paths";
  return fmt::format("{}: it is {:.3g}, and needs --max-paths of about {:.2g}", missed,
                     *figure.std_error, paths_needed(target, figure, paths));
}

}  // namespace

std::vector<ExtraFlag> with_run_flags(std::vector<ExtraFlag> own) {
  own.insert(
      own.end(),
      {report_flag(),
       {"target_error", "X", "In place of --paths, run until the standard error is this small"},
       {"target_metric", "NAME",
        "Figure of that error, named as in the CSV (default: the main mean)"},
       {"max_paths", "N",
        fmt::format("Give up on that error after this many paths (default {})",
                    ErrorTarget().max_paths)},
       {"checkpoint", "FILE", "Save the run here as it goes; the same command resumes it"},
       {"checkpoint_interval", "SECONDS",
        fmt::format("Time between saves (default {})", RunOptions().checkpoint_seconds)},
       {"shard", "I/N", "Run share I of N, counted from 1, and write it to --output for merge"}});
  return own;
}

std::optional<CampaignResult> run_requested(const Request& request, Campaign& campaign) {
  campaign.target = requested_target(request, campaign.study);
  const RunOptions options = requested_options(request);
  Destination destination(request.output);
  Execution execution = request.execution;
  std::optional<DeferredSignals> deferred;
  if (!options.checkpoint.empty() && execution.stop == nullptr) {
    deferred.emplace();
    execution.stop = DeferredSignals::flag();
  }
  const std::optional<std::string> share = request.extra("shard");
  if (!share) return run_campaign(campaign, execution, options);
  const Shard shard = parse_shard(*share);
  if (request.output.empty())
    throw InputError(fmt::format("--shard needs a file; add --output part{}.shard", shard.number));
  destination.write_whole(run_shard(campaign, shard, execution, options));
  return std::nullopt;
}

ExitCode run_study(Study study, const Request& request) {
  Campaign campaign = single_run(study, request.parameters);
  if (const auto outcome = run_requested(request, campaign))
    write_study(request, campaign, *outcome);
  return kDone;
}

void write_study(const Request& request, const Campaign& campaign, const CampaignResult& outcome) {
  const CaseResult& only = outcome.cases.at(0);
  StudyResult result = only.result.value();
  std::vector<std::string> warnings = std::visit(
      [&](auto& held) {
        held.run = outcome.run;
        return held.warnings;
      },
      result);
  Parameters parameters = campaign.parameters(0);
  parameters.paths = only.paths;
  Json goal;
  std::string closing;
  if (const std::optional<ErrorTarget>& target = campaign.target) {
    const Estimate figure = target_figure(*target, result);
    const bool reached = is_reached(*target, figure);
    const std::string sentence = target_sentence(*target, figure, only.paths);
    goal = target_json(*target);
    goal["reached"] = reached;
    closing = "The " + sentence + '.';
    if (!reached && (request.format != "text" || !request.output.empty()))
      warnings.push_back("the " + sentence);
  }

  Destination destination(request.output);
  if (request.format == "text") {
    destination.write_whole(
        std::visit([&](const auto& held) { return result_text(parameters, held); }, result) +
        (closing.empty() ? "" : '\n' + wrapped(closing)));
  } else if (request.format == "csv") {
    Json figures = results_json(result);
    if (campaign.target) figures["target"] = goal;
    destination.write_whole(result_csv(parameters_json(campaign.study, parameters), figures));
  } else {
    Json document =
        document_json(name_of(campaign.study), parameters_json(campaign.study, parameters),
                      results_json(result), run_json(outcome.run));
    if (campaign.target) document["target"] = goal;
    destination.write_whole(json_text(document));
  }
  write_lazy_report(request, [parameters, result, closing, execution = request.execution] {
    report::Page page = report::study_page(parameters, result, execution);
    if (!closing.empty()) page.notes.push_back(closing);
    return page;
  });
  for (const std::string& warning : warnings) warn(request, warning);
}

}  // namespace firmwatt
