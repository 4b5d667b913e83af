#include "report/decisions/comparison_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "engine/statistics/total_interval.hpp"
#include "report/html/json_tables.hpp"
#include "report/html/repeat_command.hpp"
#include "report/sweep/metrics.hpp"
#include "report/sweep/sweep_text.hpp"
#include "report/sweep/sweep_warnings.hpp"

namespace firmwatt::report {
namespace {

/// Its label, if it has one, with the values that a grid adds to it.
std::string case_name(const Sweep& sweep, std::size_t index) {
  std::vector<std::string> parts;
  const bool is_labelled = sweep.has_labels() && !sweep.label(index).empty();
  if (is_labelled) parts.push_back(sweep.label(index));
  for (const Variable& variable : sweep.variables()) {
    const bool is_named = is_labelled && !sweep.is_axis(variable);
    if (!is_named && !variable.value(index).empty() && !is_long_list(variable.name))
      parts.push_back(variable_text(sweep, variable, index));
  }
  return parts.empty() ? fmt::format("case {}", index + 1) : fmt::to_string(fmt::join(parts, ", "));
}

/// What would tell the case from the baseline, if its verdict needs so many paths.
std::string sample_needed_text(const PairedCases& paired, const PairedCases::Case& one,
                               double paths) {
  if (!one.needs_record) return fmt::format("about {} paths", short_number(paths, 1));
  const double times = std::ceil(paths / static_cast<double>(paired.paths()));
  return fmt::format("a record about {} times as long{}", short_number(times, 1),
                     one.has_random_events ? " and paths to match" : "");
}

std::string verdict_text(const PairedCases& paired, const PairedCases::Case& one,
                         const std::string& metric) {
  const Verdict& verdict = one.verdicts.at(metric);
  if (!verdict.paths_needed) return verdict.word;
  return fmt::format("{} ({} would)", verdict.word,
                     sample_needed_text(paired, one, *verdict.paths_needed));
}

Table differences_table(const SweepTable& table, const PairedCases& paired,
                        const std::string& metric) {
  const std::string title = with_unit(metric, metric_unit(table.sweep(), metric));
  const char* own = paired.allows_for_record() ? "estimate (95% interval)" : "estimate ± s.e.";
  Table made{title, {{title, own, "less the baseline", "95% interval", "verdict"}}};
  for (std::size_t index = 0; index < paired.cases().size(); ++index) {
    const PairedCases::Case& one = paired.cases()[index];
    TextRow& row = made.rows.emplace_back(TextRow{case_name(table.sweep(), index)});
    const auto figure = one.figures.find(metric);
    row.push_back(figure == one.figures.end() ? "-" : estimate_text(figure->second.whole));
    if (const auto found = one.differences.find(metric); found != one.differences.end()) {
      const TextRow cells = estimate_row("", found->second.estimate, "");
      row.insert(row.end(), {cells[1], cells[3], verdict_text(paired, one, metric)});
    } else {
      row.insert(row.end(), {"", "", index == 0 ? "baseline" : "no such figure"});
    }
  }
  return made;
}

/// Such as "In buffer, a is better; b and c are worse."
std::string metric_sentence(const Sweep& sweep, const PairedCases& paired,
                            const std::string& metric) {
  constexpr std::size_t kMostNamed = 3;
  std::map<std::string, std::vector<std::string>> by_word;
  double most_paths = 0;
  std::string needed;
  for (std::size_t index = 1; index < paired.cases().size(); ++index) {
    const auto& verdicts = paired.cases()[index].verdicts;
    const auto found = verdicts.find(metric);
    if (found == verdicts.end()) continue;
    by_word[found->second.word].push_back(case_name(sweep, index));
    if (const double paths = found->second.paths_needed.value_or(0); paths > most_paths) {
      most_paths = paths;
      needed = ", which would take " + sample_needed_text(paired, paired.cases()[index], paths);
    }
  }
  std::vector<std::string> clauses;
  clauses.reserve(by_word.size());
  for (const auto& [word, names] : by_word) {
    clauses.push_back(fmt::format("{} {} {}{}{}",
                                  names.size() > kMostNamed
                                      ? count_of(names.size(), "case")
                                      : fmt::to_string(fmt::join(names, " and ")),
                                  names.size() == 1 ? "is" : "are", word == "same" ? "the " : "",
                                  word, word == kNotToldApart ? needed : ""));
  }
  return fmt::format("In {}, {}.", metric, fmt::join(clauses, "; "));
}

}  // namespace

std::string comparison_conclusion(const SweepTable& table, const PairedCases& paired) {
  std::string text = fmt::format("The baseline is {}.", case_name(table.sweep(), 0));
  for (const std::string& metric : paired.metrics())
    text += ' ' + metric_sentence(table.sweep(), paired, metric);
  if (paired.allows_for_record())
    text += " The intervals and verdicts allow for the model's record as well as for the paths.";
  if (paired.comparisons() > 1)
    text +=
        fmt::format(" These {} verdicts hold together with 95% confidence.", paired.comparisons());
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' '; }, '?');
  return text;
}

std::vector<std::string> comparison_warnings(const SweepTable& table, const PairedCases& paired) {
  std::vector<std::string> warnings = sweep_warnings(table, paired.metrics());
  for (const std::string& metric : paired.metrics()) {
    for (std::size_t index = 1; index < paired.cases().size(); ++index) {
      const PairedCases::Case& one = paired.cases()[index];
      const auto found = one.differences.find(metric);
      if (found == one.differences.end() || found->second.estimate.reliable) continue;
      const bool is_own = !one.figures.at(metric).whole.reliable ||
                          !paired.cases()[0].figures.at(metric).whole.reliable;
      warnings.push_back(fmt::format(
          "the difference in {} at {} is unreliable: {}", metric, case_name(table.sweep(), index),
          is_own ? "the figure itself is marked in one of the two cases"
                 : fmt::format("these paths show no spread in it, which says nothing of rarer "
                               "ones; {}, unless the cases cannot differ in it",
                               one.needs_record ? "give a longer record" : "run more paths")));
      break;
    }
  }
  return warnings;
}

std::string comparison_summary(const SweepTable& table, const PairedCases& paired) {
  std::string text =
      fmt::format("Comparison of {}: {}; {:.3g} s on {}\n\n", name_of(table.sweep().study()),
                  sweep_size_text(table), table.run.seconds, count_of(table.run.threads, "thread"));
  for (const std::string& metric : paired.metrics())
    text += text_table(differences_table(table, paired, metric).rows) + '\n';
  return text + wrapped(comparison_conclusion(table, paired) +
                        " --metric chooses other figures, and CSV and JSON hold every difference.");
}

plot::Figure forest_figure(const SweepTable& table, const PairedCases& paired) {
  constexpr std::size_t kCasesPerPanel = 8;
  constexpr std::size_t kMostDrawn = 32;
  // A series for each verdict, in the colours of its meaning.
  constexpr std::array<std::pair<const char*, std::size_t>, 6> kWords{
      {{"better", 2}, {"worse", 1}, {"lower", 3}, {"higher", 4}, {"same", 0}, {kNotToldApart, 0}}};
  const Sweep& sweep = table.sweep();
  const std::size_t drawn = std::min(sweep.size(), kMostDrawn + 1);
  plot::Figure figure{fmt::format("Differences from the baseline: {}", case_name(sweep, 0)),
                      fmt::format("{}; 95% intervals{}", sweep_size_text(table),
                                  drawn < sweep.size() ? ", of the first cases" : ""),
                      {}};
  for (const std::string& metric : paired.metrics()) {
    for (std::size_t first = 1; first < drawn; first += kCasesPerPanel) {
      plot::Panel panel{metric, {"Case less baseline", metric_unit(sweep, metric)}, {""}};
      const std::size_t end = std::min(drawn, first + kCasesPerPanel);
      for (std::size_t index = first; index < end; ++index)
        panel.y.categories.push_back(case_name(sweep, index));
      for (const auto& [word, style] : kWords) {
        plot::Series series{word, plot::Mark::kForest, {}, style};
        for (std::size_t index = first; index < end; ++index) {
          const PairedCases::Case& one = paired.cases()[index];
          if (!one.verdicts.contains(metric) || one.verdicts.at(metric).word != word) continue;
          const Estimate& found = one.differences.at(metric).estimate;
          if (!found.value) continue;
          series.points.push_back({*found.value, static_cast<double>(index - first),
                                   plot::Interval{widest_interval(found)[0].value_or(*found.value),
                                                  widest_interval(found)[1].value_or(*found.value)},
                                   false, found.reliable});
        }
        if (!series.points.empty()) panel.series.push_back(std::move(series));
      }
      if (!panel.series.empty()) figure.panels.push_back(std::move(panel));
    }
  }
  return figure;
}

Page comparison_page(const SweepTable& table, const PairedCases& paired, const Json& parameters) {
  const Sweep& sweep = table.sweep();
  Page page{fmt::format("Comparison of {}", name_of(sweep.study())), sweep_size_text(table),
            comparison_conclusion(table, paired), comparison_warnings(table, paired)};
  for (plot::Panel& panel : forest_figure(table, paired).panels)
    page.plots.push_back({std::move(panel),
                          "Each bar is a 95% interval. A verdict needs more, as it allows for the "
                          "number of comparisons."});
  for (const std::string& metric : paired.metrics())
    (page.key_figures.rows.empty() ? page.key_figures : page.details.emplace_back()) =
        differences_table(table, paired, metric);
  Json fixed = parameters;
  for (const Variable& variable : sweep.variables()) fixed.erase(variable.name);
  page.details.push_back(scenario_table(fixed, sweep.base().power_unit));
  if (parameters.contains("study"))
    page.command = repeat_command("compare", parameters, table.run.isa, {"study"});
  return page;
}

}  // namespace firmwatt::report
