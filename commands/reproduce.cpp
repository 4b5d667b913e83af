#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "commands/command.hpp"
#include "commands/files/destination.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/scheduling/simulation.hpp"
#include "engine/scheduling/stopwatch.hpp"
#include "firmwatt/errors.hpp"
#include "io/text/layout.hpp"
#include "report/html/repeat_command.hpp"
#include "report/paper/figures.hpp"
#include "validation/paper/claims.hpp"

namespace firmwatt {
namespace {

/// Fewer cannot bound the buffer for 99.9% from both sides.
constexpr std::uint64_t kFewestPathsToReproduce = 4000;

struct PaperFlags : FlagGroup {
  PaperFlags() : FlagGroup(kOutputTopic) {}
  TextFlag folder{this, "output", "DIR", "Folder for the figures, their data and the claims"};
};

std::filesystem::path output_folder(const std::string& name) {
  std::error_code error;
  std::filesystem::create_directories(name, error);
  if (error) {
    throw InputError(
        phrase("--output: cannot make the folder '{}': {}; give a folder that you can write to",
               name, error.message()));
  }
  return name;
}

Json claims_json(const std::vector<Claim>& claims) {
  Json results;
  for (const Claim& claim : claims) {
    results["claims"].push_back({{"statement", claim.statement},
                                 {"measured", claim.measured},
                                 {"paths", claim.paths},
                                 {"holds", claim.holds}});
  }
  return results;
}

report::Page claims_page(const std::vector<Claim>& claims,
                         const std::vector<NamedFigure>& figures) {
  report::Page page{"The paper's claims", "",
                    fmt::format("{} of the {} claims hold.",
                                std::ranges::count(claims, true, &Claim::holds), claims.size())};
  page.key_figures = {"Claims", {{"claim", "holds"}}};
  for (const Claim& claim : claims) {
    const std::string stated = fmt::format("{}. {}", page.notes.size() + 1, claim.statement);
    page.key_figures.rows.push_back({stated, claim.holds ? "yes" : "no"});
    page.notes.push_back(
        fmt::format("{}. {}. From {} paths.", stated, claim.measured, claim.paths));
  }
  for (const NamedFigure& named : figures) {
    for (const plot::Panel& panel : named.figure.panels)
      page.plots.push_back({panel, named.figure.title});
  }
  return page;
}

Outcome run_reproduce(const Request& request) {
  const Parameters& p = request.parameters;
  if (p.paths < kFewestPathsToReproduce) {
    throw InputError(phrase("--paths: {} are too few to judge the claims; give at least {}",
                            p.paths, kFewestPathsToReproduce));
  }
  const std::filesystem::path folder = *request.own<PaperFlags>().folder;
  if (folder.empty() && request.format == "text" && !request.views.report) {
    throw InputError(phrase(
        "reproduce needs --output DIR, the folder for its figures, or --report or --format json"));
  }
  // A folder that cannot be written is refused before the simulations.
  if (!folder.empty()) const Destination trial(output_folder(folder) / "claims.md");
  const Stopwatch stopwatch;
  const Measurements measurements = measure_paper(p, request.execution);
  RunInfo run = untimed_run(request.execution);
  run.seconds = stopwatch.seconds();
  const std::vector<Claim> claims = judge_claims(measurements);
  std::vector<NamedFigure> drawn = path_figures(measurements);
  std::ranges::move(ensemble_figures(measurements), std::back_inserter(drawn));
  const auto figures = shared(std::move(drawn));
  const Json parameters = parameters_json(kFixedScenario, p);

  Outcome outcome;
  outcome.document = [=] {
    return document_json("reproduce", parameters, claims_json(claims), run_json(run));
  };
  outcome.page = [=] {
    report::Page page = claims_page(claims, *figures);
    page.command = report::repeat_command("reproduce", parameters, run.isa) + " --output paper";
    return page;
  };
  std::string text;
  for (const Claim& claim : claims) {
    text +=
        wrapped(fmt::format("{}: {}.", claim.holds ? "HOLDS" : "DOES NOT HOLD", claim.statement)) +
        wrapped(fmt::format("{}. From {} paths.", claim.measured, claim.paths)) + '\n';
  }
  if (!folder.empty()) {
    for (const auto& [name, figure] : *figures) {
      outcome.files[folder / (name + ".svg")] = plot::to_svg(figure);
      outcome.files[folder / (name + ".csv")] = plot::to_csv(figure);
    }
    outcome.files[folder / "claims.md"] =
        fmt::format("# The paper's claims\n\nSeed {}, {}.\n\n{}", p.seed, text_of(p, "precision"),
                    claims_table(claims));
    text += fmt::format("Wrote claims.md and {} figures, as SVG and CSV, to {}\n", figures->size(),
                        folder.string());
  }
  // As a summary, the text follows the files that it speaks of.
  outcome.offer("text", [] { return ""; });
  if (request.format == "text") outcome.summary = std::move(text);
  return outcome;
}

}  // namespace

Command reproduce_command() {
  return {.name = "reproduce",
          .summary = "Draw the paper's figures again and test its claims",
          .examples = {"firmwatt reproduce --output paper",
                       "firmwatt reproduce --report paper.html --paths 1e6 --seed 2"},
          .studies = kFixedScenario,
          .declare = [](Request& r) { r.take(r.own<PaperFlags>(), r.views.report); },
          .run = run_reproduce,
          .formats = {"text", "json"},
          .defaults = {.paths = 200'000}};
}

}  // namespace firmwatt
