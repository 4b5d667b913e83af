#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <span>

#include "commands/command.hpp"
#include "engine/processes/generation.hpp"
#include "engine/scheduling/simulation.hpp"
#include "firmwatt/firmwatt.hpp"
#include "io/results/arrays.hpp"
#include "io/results/json.hpp"

namespace firmwatt {
namespace {

/// JSON is built in memory, at several times the size of the values.
constexpr double kMostJsonValues = 1e7;
constexpr std::size_t kBytesPerPiece = 1 << 16;

struct PathFlags : FlagGroup {
  PathFlags() : FlagGroup(kOutputTopic) {}
  CountFlag first{this,
                  "first_path",
                  "INDEX",
                  "Number of the first path, for working in chunks (default 0)",
                  {0, kMaxPaths - 1}};
};

void write_path_columns(const Writer& write, const Parameters& p, std::uint64_t first,
                        std::span<const double> values) {
  std::string text = "time_hours";
  const auto out = std::back_inserter(text);
  for (std::uint64_t path = 0; path < p.paths; ++path)
    fmt::format_to(out, ",path_{}", first + path);
  for (std::uint64_t step = 0; step <= p.steps; ++step) {
    fmt::format_to(out, "\n{}", time_at(p, step));
    for (std::uint64_t path = 0; path < p.paths; ++path)
      fmt::format_to(out, ",{}", values[path * (p.steps + 1) + step]);
    if (text.size() > kBytesPerPiece) {
      write(text);
      text.clear();
    }
  }
  write(text + '\n');
}

Json paths_json(const Parameters& p, std::span<const double> values) {
  Json results{{"time_hours", Json::array()}, {"paths", Json::array()}};
  for (std::uint64_t step = 0; step <= p.steps; ++step)
    results["time_hours"].push_back(time_at(p, step));
  for (; !values.empty(); values = values.subspan(p.steps + 1))
    results["paths"].push_back(values.first(p.steps + 1));
  return results;
}

Outcome run_paths(const Request& request) {
  const Parameters& p = request.parameters;
  if (request.format == "json" &&
      static_cast<double>(p.paths) * static_cast<double>(p.steps + 1) > kMostJsonValues) {
    throw InputError(
        fmt::format("--format: JSON takes at most {:g} values; give fewer paths, or use csv or npy",
                    kMostJsonValues));
  }
  const std::uint64_t first = *request.own<PathFlags>().first;
  const auto values =
      std::make_shared<std::vector<double>>(paths_from(first, p, request.execution));
  Outcome outcome{.is_large = true, .paths = values};
  outcome.document = [values, first, &p, &request] {
    Json parameters = parameters_json(kPaths, p);
    if (first > 0) parameters["first_path"] = first;
    return document_json("paths", parameters, paths_json(p, *values),
                         run_json(untimed_run(request.execution)));
  };
  outcome.formats["npy"] = [values, &p](const Writer& write) {
    write_npy(write, *values, p.steps + 1);
  };
  outcome.formats["text"] = outcome.formats["csv"] = [values, first, &p](const Writer& write) {
    write_path_columns(write, p, first, *values);
  };
  warn_of_process(p, outcome.warnings);
  return outcome;
}

}  // namespace

Command paths_command() {
  return {.name = "paths",
          .summary = "Write sample paths of the generation",
          .examples = {"firmwatt paths --paths 5 --output paths.csv",
                       "firmwatt paths --paths 1e4 --output paths.npy"},
          .studies = kPaths,
          .declare = [](Request& r) { r.take(r.own<PathFlags>()); },
          .run = run_paths,
          .formats = {"csv", "npy", "json", "text"},
          .defaults = {.paths = 10}};
}

}  // namespace firmwatt
