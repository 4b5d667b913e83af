#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "commands/command.hpp"
#include "commands/files/destination.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/text/layout.hpp"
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
  if (name.empty())
    throw InputError(phrase("reproduce needs --output DIR, the folder for its figures"));
  std::error_code error;
  std::filesystem::create_directories(name, error);
  if (error) {
    throw InputError(
        phrase("--output: cannot make the folder '{}': {}; give a folder that you can write to",
               name, error.message()));
  }
  return name;
}

Outcome run_reproduce(const Request& request) {
  const Parameters& p = request.parameters;
  if (p.paths < kFewestPathsToReproduce) {
    throw InputError(phrase("--paths: {} are too few to judge the claims; give at least {}",
                            p.paths, kFewestPathsToReproduce));
  }
  const std::filesystem::path folder = output_folder(*request.own<PaperFlags>().folder);
  // A folder that cannot be written is refused before the simulations.
  const Destination trial(folder / "claims.md");
  const Measurements measurements = measure_paper(p, request.execution);
  const std::vector<Claim> claims = judge_claims(measurements);
  std::vector<NamedFigure> figures = path_figures(measurements);
  std::ranges::move(ensemble_figures(measurements), std::back_inserter(figures));
  Outcome outcome;
  for (const auto& [name, figure] : figures) {
    outcome.files[folder / (name + ".svg")] = plot::to_svg(figure);
    outcome.files[folder / (name + ".csv")] = plot::to_csv(figure);
  }
  outcome.files[folder / "claims.md"] =
      fmt::format("# The paper's claims\n\nSeed {}, {}.\n\n{}", p.seed, text_of(p, "precision"),
                  claims_table(claims));
  for (const Claim& claim : claims) {
    outcome.summary +=
        wrapped(fmt::format("{}: {}.", claim.holds ? "HOLDS" : "DOES NOT HOLD", claim.statement)) +
        wrapped(fmt::format("{}. From {} paths.", claim.measured, claim.paths)) + '\n';
  }
  outcome.summary += fmt::format("Wrote claims.md and {} figures, as SVG and CSV, to {}\n",
                                 figures.size(), folder.string());
  return outcome;
}

}  // namespace

Command reproduce_command() {
  return {.name = "reproduce",
          .summary = "Draw the paper's figures again and test its claims",
          .examples = {"firmwatt reproduce --output paper",
                       "firmwatt reproduce --output paper --paths 1e6 --seed 2"},
          .studies = kFixedScenario,
          .declare = [](Request& r) { r.take(r.own<PaperFlags>()); },
          .run = run_reproduce,
          .formats = {"text"},
          .defaults = {.paths = 200'000}};
}

}  // namespace firmwatt
