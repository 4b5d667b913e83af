#include "commands/flags/refit_flags.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <span>
#include <vector>

#include "engine/parameters/wording.hpp"
#include "engine/processes/refits.hpp"

namespace firmwatt {

std::size_t refits_flag(const Request& request) {
  return request.model.refits.value_or(Parameters().refits);
}

std::string refit_entries(const Refits& refits) {
  if (refits.names.empty()) return "";
  std::string text = fmt::format(
      "\n# The model was fitted again to resampled records, so that intervals can allow for the\n"
      "# record's luck. A parameter that you change counts as certain.\n"
      "refits = {}\nrefit_names = {}\n",
      refits.count, Json(refits.names).dump());
  if (!refits.errors.empty())
    text += fmt::format("refit_errors = [{:.4g}]\n", fmt::join(refits.errors, ", "));
  if (refits.values.empty()) return text;
  text += "refit_values = [  # The fit itself, and then each refit\n";
  const std::size_t width = refits.values.size() / (refits.count + 1);
  for (std::span<const double> rest = refits.values; !rest.empty(); rest = rest.subspan(width))
    text += fmt::format("  {},\n", fmt::join(rest.first(width), ", "));
  return text + "]\n";
}

bool uses_refits(const Request& request) {
  return (request.command->studies & kEveryStudy) != 0 && !request.views.trace.given();
}

void make_overridden_certain(const Config& config, const Arguments& arguments, Parameters& p) {
  const auto is_typed = [&](const std::string& name) {
    return arguments.flags.contains(name) || arguments.repeated.contains(name);
  };
  const bool has_other_plants = is_typed("plants") || is_typed("plant_count");
  const bool has_other_correlations = is_typed("correlation") || is_typed("correlations");
  for (const std::string& name : std::vector(p.refit_names)) {
    // The command that repeats a report types every number, beside a config of the long lists.
    if (std::ranges::count(config.entries, name, &ConfigEntry::key) == 0) continue;
    if (is_typed(name) ||
        (has_other_plants && name.starts_with("plant_") && !is_typed("plant_p0")) ||
        (has_other_correlations && name == "plant_correlations" && !is_typed("plant_p0")))
      make_certain(p, name);
  }
}

void warn_of_missing_refits(const Request& request, bool is_of_fit) {
  const Parameters& p = request.parameters;
  const bool has_none = p.process == Process::kSite ? !p.site_model.empty() && refits_held(p) == 0
                                                    : is_of_fit && p.process <= Process::kJump &&
                                                          !request.given(&Parameters::refit_names);
  if (!has_none || !uses_refits(request) || p.refits == 0) return;
  warn(request,
       phrase("the fitted model comes with no refits, so the intervals cover the paths "
              "alone, and not its record; run fit again, or give --refits 0 to accept that"));
}

}  // namespace firmwatt
