#include "engine/parameters/stress.hpp"

#include "engine/parameters/fields.hpp"
#include "engine/parameters/wording.hpp"

namespace firmwatt {

void warn_of_other_processes(Parameters p, std::vector<std::string>& warnings) {
  const std::vector<Setting> settings = settings_of(p);
  for (std::size_t i = 0; i < settings.size(); ++i) {
    const Setting& setting = settings[i];
    // The returns' step comes with them, so their warning covers it.
    if (setting.serves(p.process) || setting.name == "returns_step") continue;
    const auto* list = std::get_if<std::vector<double>*>(&setting.value);
    if (list != nullptr ? (*list)->empty() : text_of(setting) == text_of(default_settings()[i]))
      continue;
    warnings.push_back(phrase("without --process {}, {} has no effect",
                              process_name(setting.process.value()), spelt(setting.name)));
  }
}

Parameters without_stress(Parameters p) {
  p.size_for_reliability = false;
  return with_fields(std::move(p), fields_of(kStress, {}));
}

}  // namespace firmwatt
