#include "report/sweep/sweep_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "report/sweep/labels.hpp"
#include "report/sweep/metrics.hpp"

namespace firmwatt {
namespace {

std::string short_value(const Sweep& sweep, const Variable& variable, std::size_t index) {
  const std::string text = sweep.value_text(variable, index);
  if (is_long_list(variable.name) && !text.empty())
    return count_of(std::ranges::count(text, '/') + 1, "value");
  const auto number = spelled_number(text);
  const bool long_real = variable.kind == Variable::Kind::kReal && number && text.size() > 12;
  return long_real ? fmt::format("{:.6g}", static_cast<double>(*number)) : text;
}

std::string metric_text(const Record& figures, const std::string& metric) {
  const Estimate estimate = figures.estimate(metric);
  if (estimate.value && figures.is_estimate(metric)) return estimate_text(estimate);
  std::string text = figures.text(metric);
  if (text.empty()) return "-";
  const bool real = estimate.value && text.find_first_of(".e") != std::string::npos;
  return real ? fmt::format("{:.6g}", *estimate.value) : text;
}

/// Such as "1.52 kW at sigma=0.2" or "at least 3.1 kW (unreliable) at sigma=0.5".
std::string value_at_case(const SweepTable& table, std::size_t index, const std::string& metric) {
  Estimate estimate = table.figures()[index].estimate(metric);
  const std::string mark = mark_text(estimate);
  estimate.reliable = true;
  const bool is_bound = estimate.ci95[0].has_value() != estimate.ci95[1].has_value();
  const std::string unit = metric_unit(table.sweep(), metric);
  return fmt::format("{}{}{}{} at {}",
                     is_bound ? estimate_text(estimate)
                              : rounded_to_error(estimate.value.value_or(0), estimate.std_error),
                     unit.empty() ? "" : " ", unit, mark, case_text(table.sweep(), index));
}

/// A sentence, after a space, on the cases that their own error bars do not tell from the lowest.
std::string ties_text(const SweepTable& table, const std::string& metric, std::size_t lowest) {
  constexpr std::size_t kMostNamed = 4;
  const Estimate least = table.figures()[lowest].estimate(metric);
  const bool is_simulated = table.figures()[lowest].is_estimate(metric);
  std::vector<std::string> named;
  std::size_t ties = 0;
  for (std::size_t index = 0; index < table.sweep().size(); ++index) {
    const Estimate other = table.figures()[index].estimate(metric);
    if (index == lowest || !other.value) continue;
    // The intervals' reaches towards each other combine as independent errors do.
    const double reach =
        is_simulated ? std::hypot(least.ci95[1].value_or(HUGE_VAL) - least.value.value_or(0),
                                  *other.value - other.ci95[0].value_or(-HUGE_VAL))
                     : 0;
    if (*other.value - least.value.value_or(0) <= reach && ties++ < kMostNamed)
      named.push_back(case_text(table.sweep(), index));
  }
  if (ties == 0) return " No other case ties with the lowest.";
  if (ties > kMostNamed) named.push_back(fmt::format("and {} more", ties - kMostNamed));
  return fmt::format(" The lowest ties with {}{}.", fmt::join(named, "; "),
                     is_simulated ? ", within their error bars; compare may tell them apart" : "");
}

/// Writes what text_table makes of all the rows, but holds only a batch of them at a time.
void write_case_table(const SweepTable& table, const std::vector<std::string>& metrics,
                      const Writer& write) {
  const std::size_t size = table.sweep().size();
  const std::size_t batch = rows_per_batch(metrics.size() + table.sweep().variables().size());
  TextRow widest;
  for (std::size_t first = 0; size > batch && first < size; first += batch) {
    for (TextRow& row : sweep_rows(table, metrics, first, batch)) {
      widest.resize(row.size());
      for (std::size_t i = 0; i < row.size(); ++i) {
        if (displayed_width(row[i]) > displayed_width(widest[i])) widest[i] = std::move(row[i]);
      }
    }
  }
  for (std::size_t first = 0; first < size; first += batch) {
    std::vector<TextRow> rows = sweep_rows(table, metrics, first, batch);
    if (first > 0) rows.erase(rows.begin());
    // A line of the widest cells, which is not written, lines the batches up with each other.
    rows.insert(rows.begin(), widest);
    const std::string text = text_table(rows);
    write(std::string_view(text).substr(text.find('\n') + 1));
  }
}

std::string megabytes_text(double bytes) {
  return bytes < 1e9 ? fmt::format("{:.0f} MB", std::ceil(bytes / 1e6))
                     : fmt::format("{:.1f} GB", bytes / 1e9);
}

std::string expected_time_text(double seconds) {
  if (seconds < 1) return "under a second";
  if (seconds < 100) return fmt::format("about {:.0f} s", seconds);
  if (seconds < 6000) return fmt::format("about {:.0f} minutes", seconds / 60);
  if (seconds < 200'000) return fmt::format("about {:.1f} hours", seconds / 3600);
  return fmt::format("about {:.0f} days", seconds / 86'400);
}

}  // namespace

std::string variable_text(const Sweep& sweep, const Variable& variable, std::size_t index) {
  return parameter_label(sweep, variable) + '=' + short_value(sweep, variable, index);
}

std::string case_text(const Sweep& sweep, std::size_t index) {
  std::vector<std::string> parts;
  for (const Variable& variable : sweep.variables()) {
    // A case that has no policy's table, say, need not name it.
    if (!is_long_list(variable.name) || !variable.value(index).empty())
      parts.push_back(variable_text(sweep, variable, index));
  }
  return fmt::to_string(fmt::join(parts, ", "));
}

std::string sweep_size_text(const SweepTable& table) {
  const Sweep& sweep = table.sweep();
  std::set<std::uint64_t> paths;
  for (const SweepTable::Outcome& row : table.outcomes()) {
    if (row.ok) paths.insert(row.paths);
  }
  std::string text = count_of(sweep.size(), "case");
  if (paths.empty() || *paths.rbegin() == 0) return text;
  const bool is_replay = sweep.base().process == Process::kReplay &&
                         *paths.rbegin() <= sweep.base().record_generation.size();
  text += paths.size() == 1 ? " of " : fmt::format(" of {} to ", *paths.begin());
  text += count_of(*paths.rbegin(), is_replay ? "start" : "path");
  if (!is_replay && std::ranges::count(sweep.variables(), "seed", &Variable::name) == 0)
    text += fmt::format(", seed {}", sweep.base().seed);
  return text;
}

std::string extremes_text(const SweepTable& table, const std::string& metric) {
  std::vector<std::pair<double, std::size_t>> values;
  for (std::size_t index = 0; index < table.sweep().size(); ++index) {
    if (const auto value = table.figures()[index].number(metric))
      values.emplace_back(*value, index);
  }
  if (values.size() < 2) return "";
  const auto [lowest, highest] = std::ranges::minmax(values);
  const std::string label = metric_label(table.sweep(), metric);
  if (lowest.first != highest.first) {
    return fmt::format(
        "{} runs from {} to {}.{}", label, value_at_case(table, lowest.second, metric),
        value_at_case(table, highest.second, metric), ties_text(table, metric, lowest.second));
  }
  const std::size_t marked = table.figures().times_marked(metric);
  if (marked == 0) return label + " is the same in every case that has it.";
  return fmt::format("These paths show no difference in {}, which is marked in {}: it is {}.",
                     label, count_of(marked, "case"),
                     value_at_case(table, table.figures().first_marked(metric), metric));
}

std::vector<TextRow> sweep_rows(const SweepTable& table, const std::vector<std::string>& metrics,
                                std::size_t first, std::size_t count) {
  const Sweep& sweep = table.sweep();
  const std::vector<SweepTable::Outcome>& cases = table.outcomes();
  const bool has_target = table.has_target();
  std::vector<TextRow> rows(1);
  if (sweep.has_labels()) rows[0].emplace_back("label");
  for (const Variable& variable : sweep.variables())
    rows[0].push_back(parameter_label(sweep, variable));
  for (const std::string& metric : metrics)
    rows[0].push_back(with_unit(metric_label(sweep, metric), metric_unit(sweep, metric)));
  if (has_target) rows[0].insert(rows[0].end(), {"paths", "target"});
  rows[0].emplace_back("status");
  for (std::size_t index = first; index < std::min(first + count, sweep.size()); ++index) {
    TextRow& row = rows.emplace_back();
    if (sweep.has_labels()) row.push_back(sweep.label(index));
    for (const Variable& variable : sweep.variables())
      row.push_back(short_value(sweep, variable, index));
    const Record figures = table.figures()[index];
    for (const std::string& metric : metrics) row.push_back(metric_text(figures, metric));
    if (has_target) {
      row.push_back(std::to_string(cases[index].paths));
      const std::optional<bool>& reached = cases[index].target_reached;
      row.emplace_back(reached ? (*reached ? "reached" : "missed") : "-");
    }
    row.push_back(table.status(index));
  }
  return rows;
}

std::string error_bar_note(const SweepTable& table, const std::string& metric) {
  constexpr std::size_t kMostLookedAt = 100;
  for (std::size_t index = 0; index < std::min(table.sweep().size(), kMostLookedAt); ++index) {
    if (table.figures()[index].estimate(metric).total_ci95)
      return "In brackets stands the 95% interval that allows for the model's record.";
  }
  return "After ± stands the standard error.";
}

void write_sweep_text(const SweepTable& table, const std::vector<std::string>& metrics,
                      const Writer& write) {
  write(fmt::format("Sweep of {}: {}; {:.3g} s on {}\n\n", name_of(table.sweep().study()),
                    sweep_size_text(table), table.run.seconds,
                    count_of(table.run.threads, "thread")));
  write_case_table(table, metrics, write);
  std::string closing = extremes_text(table, metrics.front());
  std::ranges::replace_if(
      closing, [](unsigned char c) { return c < ' '; }, '?');
  write('\n' +
        wrapped(closing + (closing.empty() ? "" : " ") + error_bar_note(table, metrics.front()) +
                " --metric chooses other figures, "
                "and CSV and JSON hold them all."));
}

std::string forecast_text(const Sweep& sweep, const SweepForecast& forecast,
                          const Spool::Footprint& footprint) {
  std::vector<TextRow> rows;
  for (const Variable& variable : sweep.variables()) {
    const std::size_t count = variable.values.size();
    std::vector<std::string> shown;
    for (std::size_t i = 0; i < count; ++i) {
      if (count > 6 && i == 3) {
        shown.emplace_back("...");
        i = count - 1;
      }
      shown.push_back(short_value(sweep, variable, i * variable.stride));
    }
    rows.push_back(
        {variable.name, count_of(count, "value"), fmt::to_string(fmt::join(shown, ", "))});
  }
  std::string text =
      fmt::format("Sweep of {}: {}, {:.3g} paths in all\n\n{}\n", name_of(sweep.study()),
                  count_of(forecast.cases, "case"), forecast.paths, text_table(rows));
  if (forecast.out_of_range > 0)
    text +=
        fmt::format("A value is out of range in {}.\n", count_of(forecast.out_of_range, "case"));
  text += "Expected memory: about " + megabytes_text(footprint.memory);
  if (footprint.disk > 0)
    text += fmt::format(", and {} of scratch files in TMPDIR", megabytes_text(footprint.disk));
  return text + fmt::format(".\nExpected time: {} on {} of this machine.\n",
                            expected_time_text(forecast.seconds),
                            count_of(forecast.threads, "thread"));
}

}  // namespace firmwatt
