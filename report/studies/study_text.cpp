#include "report/studies/study_text.hpp"

#include <fmt/format.h>

#include "engine/parameters/stress.hpp"
#include "engine/processes/plants.hpp"
#include "engine/processes/process.hpp"
#include "engine/processes/uncertain.hpp"
#include "engine/sampling/groups.hpp"
#include "report/studies/plants_view.hpp"
#include "report/studies/record_text.hpp"
#include "report/studies/units.hpp"
#include "report/studies/view.hpp"

namespace firmwatt {
namespace {

std::string plain_body(const Parameters& p, const AnyResult& result) {
  std::vector<TextRow> rows{estimate_header("Figure")};
  add_estimate_rows(p, result, std::nullopt, rows);
  return fmt::format("\n{}{}\n{}\n", generation_text(p), run_text(p, result.run()),
                     text_table(rows));
}

}  // namespace

std::string filled_label(std::string_view label, const Parameters& p) {
  const std::size_t open = label.find('{');
  if (open == std::string_view::npos) return std::string(label);
  const std::size_t close = label.find('}');
  const std::string_view name = label.substr(open + 1, close - open - 1);
  const double value = std::stod(text_of(p, name));
  return fmt::format("{}{}{}", label.substr(0, open),
                     name == "reliability" ? percent_text(value) : fmt::format("{:g}", value),
                     label.substr(close + 1));
}

void add_estimate_rows(const Parameters& p, const AnyResult& result,
                       const std::optional<std::string>& within, std::vector<TextRow>& rows) {
  FigureTable figures = StudyDescription::outline_of(result.study().figures(p));
  const std::string prefix = within.value_or("").empty() ? "" : *within + '_';
  for_each_estimate(
      figures, result.whole(),
      [&](const FigureSpec& figure, const std::string& name, const Estimate& estimate) {
        if (figure.label.empty() || (within && name != prefix + std::string(figure.key))) return;
        rows.push_back(estimate_row(filled_label(figure.label, p), estimate,
                                    in_power_unit(figure.unit, p.power_unit)));
      });
}

std::string generation_text(const Parameters& given) {
  const Parameters p = pooled(given);
  const ProcessDescription process = describe(p.process);
  std::string text = fmt::format("Generation from {:g} kW, {}, {}\n", p.p0, process.summary(p),
                                 count_of(p.steps, "step"));
  if (has_plants(p)) text = plants_text(p);
  text += process.details(p) + uncertainty_text(p);
  if (p.capacity) text += fmt::format("Output is capped at {:g} kW\n", *p.capacity);
  if (p.process != Process::kGbm || p.policy_sigma || p.policy_mu || has_uncertainty(p)) {
    text += fmt::format("The controller assumes GBM with drift {:g}/h and volatility {:g}/√h\n",
                        believed_mu(p), believed_sigma(p));
  }
  if (p.sampler != Sampler::kPlain) {
    text += fmt::format("Paths come in {} of {}, and error bars from the spread between those\n",
                        p.sampler == Sampler::kSobol ? "Sobol nets" : "mirrored groups",
                        group_size(p.sampler));
  }
  return text;
}

std::string battery_text(const Parameters& p) {
  const auto limit = [](const std::optional<double>& most, const char* unit, const char* what) {
    return most ? fmt::format("{:g} {}", *most, unit) : fmt::format("unlimited {}", what);
  };
  return fmt::format(
      "Battery of {} and {}, {}{}, efficiency {:g} in and {:g} out",
      limit(p.battery_power, "kW", "power"), limit(p.battery_energy, "kWh", "energy"),
      p.record_charge.empty() ? percent_text(p.initial_charge) + " full" : "charged as measured",
      p.minimum_charge > 0 ? " and never below " + percent_text(p.minimum_charge) : "",
      p.charge_efficiency, p.discharge_efficiency);
}

std::string importance_text(std::string_view subject,
                            const std::optional<ImportanceFigures>& importance) {
  if (!importance) return "";
  return wrapped(fmt::format("{} from weighted paths, each worth {} plain ones.", subject,
                             short_number(importance->plain_paths_per_path, 2)));
}

std::string study_title(StudyRef study, const Parameters& parameters) {
  const auto title = view_of(study).title;
  return title == nullptr ? study->name : title(parameters);
}

std::string conclusion_text(const Parameters& parameters, const AnyResult& result, bool may_size) {
  const auto conclusion = view_of(result.study().id).conclusion;
  return conclusion == nullptr
             ? ""
             : record_sentences(parameters, result) + conclusion(parameters, result, may_size);
}

std::string result_text(const Parameters& parameters, const AnyResult& result, bool may_size) {
  const auto body = view_of(result.study().id).body;
  return study_title(result.study(), parameters) +
         (body == nullptr ? plain_body : body)(parameters, result) +
         wrapped(conclusion_text(parameters, result, may_size));
}

std::string trace_text(const Trace& trace) {
  std::vector<TextRow> rows{trace.columns};
  for (const auto& values : trace.rows) {
    TextRow& row = rows.emplace_back();
    for (const auto& value : values) row.push_back(value ? fmt::format("{:.7g}", *value) : "");
  }
  return text_table(rows) + fmt::format("\nPowers are in kW, {}. The path ends with {} = {}.\n",
                                        trace.columns.back() == "energy_needed"
                                            ? "and energies in kWh"
                                            : "their squares in kW²",
                                        trace.columns.back(), *trace.rows.back().back());
}

}  // namespace firmwatt
