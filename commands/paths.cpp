#include <fmt/format.h>

#include <functional>
#include <nlohmann/json.hpp>
#include <numeric>
#include <span>

#include "commands/command.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/generation.hpp"
#include "engine/processes/plants.hpp"
#include "engine/scheduling/simulation.hpp"
#include "firmwatt/firmwatt.hpp"
#include "io/results/arrays.hpp"
#include "io/results/csv.hpp"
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

/// The plants that a path has values for, one after another. Empty where it holds their sum.
std::vector<std::string> written_plants(const Parameters& p) {
  std::vector<std::string> names;
  if (!p.each_plant) return names;
  for (const Plant& plant : shared_plants(p).list) names.push_back(plant.name);
  return names;
}

void write_path_columns(const Writer& write, const Parameters& p, std::uint64_t first,
                        std::span<const double> values) {
  std::string text = "time_hours";
  const auto out = std::back_inserter(text);
  const std::vector<std::string> plants = written_plants(p);
  for (std::uint64_t path = first; path < first + p.paths; ++path) {
    if (plants.empty()) fmt::format_to(out, ",path_{}", path);
    for (const std::string& plant : plants)
      text += ',' + csv_text_cell(fmt::format("path_{}_{}", path, plant));
  }
  for (std::uint64_t step = 0; step <= p.steps; ++step) {
    fmt::format_to(out, "\n{}", time_at(p, step));
    for (std::size_t at = step; at < values.size(); at += p.steps + 1)
      fmt::format_to(out, ",{}", values[at]);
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
  const std::vector<std::string> plants = written_plants(p);
  for (std::size_t row = 0; !values.empty(); ++row, values = values.subspan(p.steps + 1)) {
    Json& list = plants.empty() ? results["paths"] : results["paths"][row / plants.size()];
    list.push_back(values.first(p.steps + 1));
  }
  if (!plants.empty()) results["plants"] = plants;
  return results;
}

Outcome run_paths(const Request& request) {
  const Parameters& p = request.parameters;
  std::vector<std::size_t> shape{p.paths, p.steps + 1};
  if (p.each_plant) shape.insert(shape.begin() + 1, written_plants(p).size());
  if (request.format == "json" && std::accumulate(shape.begin(), shape.end(), 1.0,
                                                  std::multiplies<double>()) > kMostJsonValues) {
    throw InputError(
        phrase("--format: JSON takes at most {:g} values; give fewer paths, or use csv or npy",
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
  outcome.formats["npy"] = [values, shape](const Writer& write) {
    write_npy(write, *values, shape);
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
                       "firmwatt paths --paths 1e4 --output paths.npy",
                       "firmwatt paths --plant-count 3 --correlation 0.5 --each-plant"},
          .studies = kPaths,
          .declare = [](Request& r) { r.take(r.own<PathFlags>()); },
          .run = run_paths,
          .formats = {"csv", "npy", "json", "text"},
          .defaults = {.paths = 10}};
}

}  // namespace firmwatt
