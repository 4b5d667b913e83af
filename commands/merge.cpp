// The commands that read checkpoints and shards: merge and inspect.
#include "engine/runs/merge.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "commands/compare.hpp"
#include "commands/run/run_study.hpp"
#include "commands/run/sweep_report.hpp"
#include "engine/parameters/wording.hpp"
#include "io/results/csv.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

Outcome merge_sweep(const Request& request, const MergedRun& merged) {
  const Campaign campaign = merged.campaign();
  std::string_view description = campaign.description;
  const bool compares = description.starts_with(kComparisonPrefix);
  if (compares) description.remove_prefix(kComparisonPrefix.size());
  const Json stated = Json::parse(description, nullptr, false);
  Sweep sweep = Sweep::from_json(stated, campaign.size);
  if (compares && *request.views.lines)
    throw InputError(phrase("--lines is for sweeps, and this file holds a comparison"));
  if (compares) return merge_comparison(request, merged, std::move(sweep), stated);
  const auto report = std::make_shared<SweepReport>(std::move(sweep), request);
  report->table().run = merged.results(request.execution, report->table().receiver()).run;
  return report->outcome(campaign.target);
}

Outcome run_merge(const Request& request) {
  const MergedRun merged(request.words);
  if (merged.mixes_rounding()) note(request, std::string(kMixedRoundingNote));
  const Campaign campaign = merged.campaign();
  if (!campaign.description.empty()) return merge_sweep(request, merged);
  const ViewFlags& views = request.views;
  for (const Flag* flag : std::vector<const Flag*>{&views.metric, &views.plot, &views.lines}) {
    if (flag->given())
      throw InputError(spelt(flag->name) + " is for sweeps, and these files hold a single run");
  }
  return study_outcome(request, campaign, merged.results(request.execution));
}

Json saved_run_json(const SavedRun& saved) {
  const auto can_continue = [&](Isa isa) {
    return identity_difference(saved.identity, identity_of(isa)).empty();
  };
  Json json{{"format", kSavedRunFormat},
            {"release", saved.release},
            {"study", saved.study_name},
            {"cases", saved.size()},
            {"shard", fmt::format("{}/{}", saved.shard.number, saved.shard.count)},
            {"finished", saved.finished},
            {"paths_done", saved.paths_done()},
            {"seconds", saved.run.seconds},
            {"can_continue_here", can_continue(Isa::kAuto) || can_continue(Isa::kPortable)},
            {"identity", saved.identity},
            {"parameters", parameters_json(saved.study, with_fields({}, saved.base))}};
  if (const std::optional<ErrorTarget>& target = saved.target) {
    json["parameters"].erase("paths");
    json["target"] = target_json(*target);
  }
  return json;
}

Outcome run_inspect(const Request& request) {
  if (request.words.size() != 1) throw InputError("inspect needs one checkpoint or shard");
  Json json;
  try {
    json = saved_run_json(SavedRun::load(request.words[0]));
  } catch (const MalformedBytes& error) {
    throw InputError(request.words[0] + ": " + error.what());
  }
  std::vector<TextRow> rows;
  for_each_cell(json, [&](const std::string& name, const Json& cell) {
    rows.push_back({name, cell.is_string() ? cell.get<std::string>() : cell.dump()});
  });
  Outcome outcome{.document = [json] { return json; }};
  outcome.offer("text", [rows] { return text_table(rows); });
  return outcome;
}

}  // namespace

Command merge_command() {
  return {.name = "merge",
          .summary = "Give the results of a run's shards, or of a finished checkpoint",
          .examples = {"firmwatt merge part*.shard --output hedge.json"},
          .declare =
              [](Request& r) {
                r.take(r.views.metric, r.views.plot, r.views.lines, r.views.report);
                // The refits, and the search for a battery, run when the results are made.
                r.studies = kFixedScenario;
                for (Setting& setting : settings_of(r.execution)) {
                  if (setting.name == "threads") r.settings.push_back(std::move(setting));
                }
              },
          .run = run_merge,
          .words = "FILE"};
}

Command inspect_command() {
  return {.name = "inspect",
          .summary = "Describe a checkpoint or a shard",
          .examples = {"firmwatt inspect run.checkpoint"},
          .run = run_inspect,
          .formats = {"text", "json"},
          .words = "FILE"};
}

}  // namespace firmwatt
