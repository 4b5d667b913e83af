#include "report/decisions/search_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "analysis/sweep/results/records.hpp"
#include "analysis/sweep/sweep.hpp"
#include "io/results/csv.hpp"
#include "io/text/layout.hpp"
#include "report/html/json_tables.hpp"
#include "report/html/repeat_command.hpp"
#include "report/studies/units.hpp"

namespace firmwatt::report {
namespace {

/// A sum is too long for a title or a column.
std::string goal_label(const Problem& problem, const Goal& goal) {
  return goal.is_sum() && &goal == problem.goals.data() ? "objective" : goal.figure();
}

std::string goal_title(const Problem& problem, const Goal& goal) {
  return goal.is_sum() ? goal_label(problem, goal) : goal.name;
}

std::string goal_unit(const Problem& problem, const Goal& goal) {
  const UnitOfPower power = problem.base.power_unit;
  if (goal.is_sum()) return "";
  return goal.axis ? in_power_unit(problem.axes[*goal.axis].variable.unit, power)
                   : unit_of_column(problem.study->outline, goal.figure(), power);
}

Json trial_json(const Problem& problem, const SearchTrial& trial) {
  Json json{{"parameters", Json::object()},
            {"paths", trial.paths},
            {"status", trial.refusal.empty() ? "ok" : trial.refusal},
            {"feasible", trial.is_feasible()},
            {"results", Json::object()}};
  for (std::size_t i = 0; i < problem.axes.size(); ++i) {
    const double value = trial.values[i];
    json["parameters"][problem.axes[i].variable.name] =
        problem.axes[i].variable.kind == Variable::Kind::kCount
            ? Json(static_cast<std::uint64_t>(value))
            : Json(value);
  }
  for (std::size_t i = 0; i < trial.figures.size(); ++i) {
    if (!problem.goals[i].axis)
      json["results"][goal_label(problem, problem.goals[i])] = estimate_json(trial.figures[i]);
  }
  return json;
}

std::string search_title(const Problem& problem) {
  return fmt::format("{} {} of {}", problem.goals[0].sign > 0 ? "Least" : "Greatest",
                     goal_title(problem, problem.goals[0]), name_of(problem.study));
}

std::string effort_text(const SearchOutcome& outcome) {
  double paths = 0;
  for (const SearchTrial& trial : outcome.tried) paths += static_cast<double>(trial.paths);
  return fmt::format("{} with {} paths in all; {:.3g} s on {}",
                     count_of(outcome.tried.size(), "trial"), short_number(paths),
                     outcome.run.seconds, count_of(outcome.run.threads, "thread"));
}

std::vector<TextRow> setting_rows(const Problem& problem, const SearchOutcome& outcome) {
  std::vector<TextRow> rows{
      {"parameter", outcome.best.is_feasible() ? "best" : "nearest", "unit", "range"}};
  for (std::size_t i = 0; i < problem.axes.size(); ++i) {
    const SearchAxis& axis = problem.axes[i];
    rows.push_back({axis.variable.name, fmt::to_string(outcome.best.values[i]),
                    in_power_unit(axis.variable.unit, problem.base.power_unit),
                    fmt::format("{} to {}", axis.value(0), axis.value(1))});
  }
  return rows;
}

std::vector<TextRow> fresh_rows(const Problem& problem, const SearchOutcome& outcome) {
  std::vector<TextRow> rows{
      estimate_header(problem.is_replay() ? "On the record" : "On fresh paths")};
  rows[0].back() = problem.goals.size() > 1 ? "limit" : "";
  for (std::size_t i = 0; i < problem.goals.size(); ++i) {
    const Goal& goal = problem.goals[i];
    if (goal.axis) continue;
    TextRow& row = rows.emplace_back(
        estimate_row(goal_title(problem, goal), outcome.figures[i], goal_unit(problem, goal)));
    row.resize(rows[0].size());
    row.back() =
        i == 0 ? ""
               : fmt::format("at {} {}", goal.sign > 0 ? "most" : "least", goal.sign * goal.limit);
  }
  return rows;
}

std::string search_conclusion(const Problem& problem, const SearchOutcome& outcome) {
  const std::string setting = problem.setting_text(outcome.best.values);
  if (!outcome.best.is_feasible())
    return fmt::format(
        "Nothing is feasible: no setting that was tried meets the limits. The nearest is {}.",
        setting);
  std::string text = fmt::format("The best setting found is {}.", setting);
  if (const Goal& goal = problem.goals[0]; !goal.axis) {
    const std::string unit = goal_unit(problem, goal);
    text += fmt::format(" Its {} is {}{}{}.", goal_title(problem, goal),
                        estimate_text(outcome.figures[0]), unit.empty() ? "" : " ", unit);
  }
  if (problem.is_replay()) {
    text +=
        " Its figures come from the record that it was chosen on, so another year may ask for "
        "more.";
  } else if (outcome.parameters.paths > 0) {
    text += fmt::format(
        " Its figures come from {} fresh paths, of seed {}, so choosing it has not flattered them.",
        outcome.parameters.paths, outcome.parameters.seed);
  }
  for (std::size_t i = 1; i < problem.goals.size(); ++i) {
    const Goal& goal = problem.goals[i];
    if (goal.sign * outcome.figures[i].value.value_or(0) > goal.limit)
      text += fmt::format(" On those paths it misses {}, so leave more room.",
                          problem.search.subject_to[i - 1]);
  }
  if (!outcome.on_bound.empty())
    text += fmt::format(" It lies on a bound of {}, so a wider range may hold a better one.",
                        fmt::join(outcome.on_bound, " and "));
  if (!outcome.flat.empty()) {
    text += fmt::format(
        " The optimum is flat in {}: a move by a tenth of the range costs less than the 95% "
        "interval reaches.",
        fmt::join(outcome.flat, " and "));
  }
  return text;
}

}  // namespace

Json search_parameters(const Problem& problem) {
  Json json = base_json(problem.study, problem.base);
  const Search& search = problem.search;
  json["vary"] = search.vary;
  json[search.maximize.empty() ? "minimize" : "maximize"] = problem.goals[0].name;
  if (!search.subject_to.empty()) json["subject_to"] = search.subject_to;
  return json;
}

Json search_results(const Problem& problem, const SearchOutcome& outcome) {
  const Json found{{"parameters", parameters_json(problem.study, outcome.parameters)},
                   {"results", results_json(outcome.result)},
                   {"objective", estimate_json(outcome.figures[0])},
                   {"warnings", outcome.result.warnings()}};
  const bool feasible = outcome.best.is_feasible();
  Json json{{"feasible", feasible}, {"best", feasible ? found : Json()}};
  if (!feasible) json["nearest"] = found;
  json["on_bound"] = outcome.on_bound;
  json["flat"] = outcome.flat;
  json["conclusion"] = search_conclusion(problem, outcome);
  for (const SearchTrial& trial : outcome.tried)
    json["tried"].push_back(trial_json(problem, trial));
  return json;
}

std::string search_csv(const Problem& problem, const SearchOutcome& outcome) {
  Records rows(outcome.tried.size());
  for (std::size_t i = 0; i < outcome.tried.size(); ++i) {
    const SearchTrial& trial = outcome.tried[i];
    Json row = trial_json(problem, trial);
    row["best"] = trial.is_feasible() && trial.paths == outcome.best.paths &&
                  trial.values == outcome.best.values;
    rows.set(i, row);
  }
  const std::vector<std::string> columns = rows.columns();
  std::string text = "format";
  for (const std::string& name : columns) text += ',' + csv_text_cell(name);
  for (std::size_t i = 0; i < outcome.tried.size(); ++i) {
    text += '\n' + std::to_string(kFormatVersion);
    rows[i].append_csv(columns, text);
  }
  return text + '\n';
}

std::string search_summary(const Problem& problem, const SearchOutcome& outcome) {
  return fmt::format("{}: {}\n\n{}\n{}\n{}", search_title(problem), effort_text(outcome),
                     text_table(setting_rows(problem, outcome)),
                     text_table(fresh_rows(problem, outcome)),
                     wrapped(search_conclusion(problem, outcome)));
}

plot::Figure search_figure(const Problem& problem, const SearchOutcome& outcome) {
  plot::Figure figure{
      search_title(problem), "Every trial. Those far from the best had few paths.", {}};
  for (std::size_t g = 0; g < problem.goals.size(); ++g) {
    const Goal& goal = problem.goals[g];
    for (std::size_t i = 0; i < problem.axes.size() && !goal.axis; ++i) {
      const SearchAxis& axis = problem.axes[i];
      plot::Series within{"tried", plot::Mark::kMarkers, {}, 0};
      plot::Series beyond{"past a limit", plot::Mark::kMarkers, {}, 3};
      for (const SearchTrial& trial : outcome.tried) {
        if (trial.refusal.empty())
          (trial.is_feasible() ? within : beyond)
              .points.push_back({trial.values[i], trial.figures[g].value.value_or(0)});
      }
      const plot::Series chosen{fmt::format("{}{}", outcome.best.is_feasible() ? "best" : "nearest",
                                            problem.is_replay() ? "" : ", on fresh paths"),
                                plot::Mark::kMarkers,
                                {{outcome.best.values[i], outcome.figures[g].value.value_or(0)}},
                                1};
      plot::Panel& panel = figure.panels.emplace_back(
          plot::Panel{goal_title(problem, goal),
                      {axis.variable.name,
                       in_power_unit(axis.variable.unit, problem.base.power_unit), axis.range.log},
                      {goal_title(problem, goal), goal_unit(problem, goal)},
                      {within, beyond, chosen}});
      std::erase_if(panel.series, [](const plot::Series& series) { return series.points.empty(); });
      if (g > 0) panel.reference = {"limit", goal.sign * goal.limit};
    }
  }
  return figure;
}

Page search_page(const Problem& problem, const SearchOutcome& outcome) {
  Page page{search_title(problem),
            effort_text(outcome),
            search_conclusion(problem, outcome),
            outcome.warnings,
            {problem.is_replay() ? "Its figures" : "On fresh paths", fresh_rows(problem, outcome)}};
  for (plot::Panel& panel : search_figure(problem, outcome).panels)
    page.plots.push_back({std::move(panel)});
  page.details = {
      {"Setting", setting_rows(problem, outcome)},
      scenario_table(parameters_json(problem.study, outcome.parameters), problem.base.power_unit)};
  page.command = repeat_command("optimize", search_parameters(problem), outcome.run.isa, {"study"});
  return page;
}

}  // namespace firmwatt::report
