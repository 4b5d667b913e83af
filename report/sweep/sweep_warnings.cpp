#include "report/sweep/sweep_warnings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "engine/parameters/wording.hpp"
#include "report/sweep/labels.hpp"
#include "report/sweep/sweep_text.hpp"

namespace firmwatt {
namespace {

bool explains_mark(const std::string& warning) {
  return warning.find("unreliable") != std::string::npos;
}

/// The figures that some case marks: those that are shown, and then the most often marked.
std::vector<std::string> marked_figures(const Records& figures,
                                        const std::vector<std::string>& shown) {
  std::vector<std::string> names = figures.columns();
  std::erase_if(names, [&](const std::string& name) { return figures.times_marked(name) == 0; });
  std::ranges::stable_sort(names, std::greater(), [&](const std::string& name) {
    return std::pair(shown.end() - std::ranges::find(shown, name), figures.times_marked(name));
  });
  return names;
}

/// The first case that marks the figure, and the reason and the remedy that it gives.
std::string example_of_mark(const SweepTable& table, const std::string& figure) {
  const std::size_t index = table.figures().first_marked(figure);
  std::vector<std::string> reasons = table.warnings(index);
  std::erase_if(reasons, std::not_fn(explains_mark));
  if (reasons.empty()) return "";
  const auto naming = std::ranges::find_if(
      reasons, [&](const std::string& reason) { return reason.find(figure) != std::string::npos; });
  return fmt::format("; at {}: {}", case_text(table.sweep(), index),
                     naming == reasons.end() ? reasons.front() : *naming);
}

/// Empty if nothing is marked.
std::string marks_warning(const SweepTable& table, const std::vector<std::string>& metrics) {
  constexpr std::size_t kMostNamed = 6;
  const Sweep& sweep = table.sweep();
  const Records& figures = table.figures();
  const std::vector<std::string> names = marked_figures(figures, metrics);
  if (names.empty()) return "";
  std::size_t cases = 0;
  for (std::size_t index = 0; index < sweep.size(); ++index)
    cases += figures[index].has_marks() ? 1 : 0;
  std::vector<std::string> counts;
  for (std::size_t i = 0; i < std::min(names.size(), kMostNamed); ++i) {
    counts.push_back(
        fmt::format("{} in {}", metric_label(sweep, names[i]), figures.times_marked(names[i])));
  }
  if (names.size() > kMostNamed)
    counts.push_back("and " + count_of(names.size() - kMostNamed, "other"));
  return fmt::format("{} of {} cases have unreliable figures ({}){}", cases, sweep.size(),
                     fmt::join(counts, ", "), example_of_mark(table, names.front()));
}

}  // namespace

std::vector<std::string> sweep_warnings(const SweepTable& table,
                                        const std::vector<std::string>& metrics) {
  const Sweep& sweep = table.sweep();
  std::vector<std::string> warnings;
  const auto add = [&](std::string_view what,
                       const std::function<std::string(std::size_t)>& remark) {
    std::size_t count = 0;
    std::string first;
    for (std::size_t index = 0; index < sweep.size(); ++index) {
      const std::string text = remark(index);
      if (!text.empty() && count++ == 0)
        first = fmt::format("{}: {}", case_text(sweep, index), text);
    }
    if (count == 0) return;
    warnings.push_back(
        fmt::format("{} of {} cases {}; the first is {}", count, sweep.size(), what, first));
  };
  add("gave no figures",
      [&](std::size_t index) { return table.outcomes()[index].ok ? "" : table.status(index); });
  const std::string marks = marks_warning(table, metrics);
  if (!marks.empty()) warnings.push_back(marks);
  add("came with a warning", [&](std::size_t index) {
    std::vector<std::string> others = table.warnings(index);
    if (!marks.empty()) std::erase_if(others, explains_mark);
    return fmt::to_string(fmt::join(others, "; "));
  });
  add("missed the target error", [&](std::size_t index) {
    return table.outcomes()[index].target_reached.value_or(true) ? "" : phrase("raise --max-paths");
  });
  return warnings;
}

}  // namespace firmwatt
