#include "report/studies/record_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "engine/studies/outage/outage.hpp"
#include "io/text/layout.hpp"
#include "report/studies/study_text.hpp"
#include "report/studies/units.hpp"

namespace firmwatt {
namespace {

/// How far an interval reaches from the value, on its longer side.
double reach_of(const Estimate& estimate, const std::array<std::optional<double>, 2>& ends) {
  const double value = estimate.value.value_or(0);
  return std::max(value - ends[0].value_or(value), ends[1].value_or(value) - value);
}

}  // namespace

std::string total_aside(const Estimate& estimate) {
  const std::string interval = total_interval_text(estimate);
  return interval.empty() ? "" : fmt::format(" ({}, allowing for the record)", interval);
}

std::string record_sentences(const Parameters& p, const AnyResult& result) {
  const StudyDescription& study = result.study();
  std::map<std::string, std::string> sentences;
  bool has_totals = false;
  for_each_estimate(
      StudyDescription::outline_of(study.figures(p)), result.whole(),
      [&](const FigureSpec& figure, const std::string& name, const Estimate& estimate) {
        has_totals = has_totals || estimate.total_ci95;
        const std::string interval = total_interval_text(estimate);
        if (interval.empty() || figure.label.empty() || !estimate.reliable) return;
        // With a battery that cannot fail, the outage shows only the sizes.
        if (study.id == kOutage && !outage_can_fail(p) && name.starts_with("survival")) return;
        const double total = reach_of(estimate, estimate.total_ci95.value());
        const double paths = reach_of(estimate, estimate.ci95);
        const std::string unit = in_power_unit(figure.unit, p.power_unit);
        sentences[name] = fmt::format(
            "Allowing for the record, the 95% interval for \"{}\" is {}{}{}. The record accounts "
            "for ± {}, which only a longer one would shrink, and the paths for ± {}, which more "
            "of them would. {}",
            filled_label(figure.label, p), interval, unit.empty() ? "" : " ", unit,
            short_number(std::sqrt(std::max(total * total - paths * paths, 0.0)), 2),
            short_number(paths, 2),
            p.process == Process::kSite && name.ends_with("energy_needed")
                ? "The first part also allows 6% of the energy for the model's own faults. "
                : "");
      });
  for (const auto* names : {&study.compared, &study.headline}) {
    for (const std::string& name : *names) {
      if (sentences.contains(name)) return sentences[name];
    }
  }
  const bool is_fitted = p.process == Process::kSite || !p.refit_names.empty();
  if (has_totals || p.refits > 0 || !is_fitted) return "";
  return "With no refits, the intervals cover the paths alone, and not the model's record. ";
}

}  // namespace firmwatt
