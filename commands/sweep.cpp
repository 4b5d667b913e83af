#include <cmath>
#include <nlohmann/json.hpp>

#include "commands/flags/case_flags.hpp"
#include "commands/flags/table_flags.hpp"
#include "commands/run/run_flags.hpp"
#include "commands/run/sweep_report.hpp"
#include "engine/parameters/wording.hpp"
#include "report/sweep/footprint.hpp"
#include "report/sweep/sweep_text.hpp"

namespace firmwatt {
namespace {

std::string dry_run_summary(const SweepReport& report, const Request& request) {
  const Sweep& sweep = report.sweep();
  const SweepForecast expected = forecast(sweep, request.execution);
  const Spool::Footprint footprint =
      sweep_footprint(sweep, expected,
                      {.csv = request.format == "csv",
                       .saved = request.run.checkpoint || request.run.shard,
                       .panels = report.panels()});
  if (*request.common.format == "json") {
    const Json results{{"cases", expected.cases},
                       {"out_of_range", expected.out_of_range},
                       {"paths", expected.paths},
                       {"threads", expected.threads},
                       {"expected_seconds", expected.seconds},
                       {"expected_memory_bytes", std::llround(footprint.memory)},
                       {"expected_scratch_bytes", std::llround(footprint.disk)}};
    return json_text({{"format", kFormatVersion},
                      {"study", "sweep"},
                      {"parameters", sweep.json()},
                      {"dry_run", results}});
  }
  std::string text = forecast_text(sweep, expected, footprint);
  if (request.run.shard) text += "That is for all the shards together.\n";
  if (request.run.target_error)
    text += phrase("That is for --paths in each case; --target-error may take fewer or more.\n");
  return text;
}

Outcome run_sweep(const Request& request) {
  const auto report = std::make_shared<SweepReport>(
      requested_sweep(request, requested_study(request, "sweep", phrase("--vary sigma=0.1:0.5:9"))),
      request);
  if (request.views.dry_run) return {.summary = dry_run_summary(*report, request)};
  Campaign campaign = campaign_of(report->sweep());
  campaign.receiver = report->table().receiver();
  return run_requested(request, campaign, [&](const CampaignResult& result) {
    report->table().run = result.run;
    return report->outcome(campaign.target);
  });
}

}  // namespace

Command sweep_command() {
  const auto declare = [](Request& r) {
    r.take(r.cases, r.views.dry_run, r.views.metric, r.views.plot, r.views.lines, r.views.report,
           r.run);
    take_unit_flags(r);
  };
  return {.name = "sweep",
          .summary = "Run a study for many cases, on the same random numbers",
          .examples =
              {"firmwatt sweep hedge --vary sigma=0.1:0.5:9 --vary steps=30,300 --output out.csv",
               "firmwatt sweep hedge --vary steps=10:1000:9:log --metric buffer --plot buffer.svg",
               "firmwatt sweep reserve --vary p0=10:30 --vary sigma=0.1:0.5 --latin 200 --dry-run",
               "firmwatt sweep allocate --cases cases.csv --paths 0",
               "firmwatt sweep --config sweep.toml"},
          .studies = kEveryStudy,
          .declare = declare,
          .run = run_sweep,
          .words = study_names("|")};
}

}  // namespace firmwatt
