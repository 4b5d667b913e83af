#include "commands/flags/uncertain_flag.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "engine/parameters/quoting.hpp"
#include "engine/parameters/splitting.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/refits.hpp"
#include "engine/processes/uncertain.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// A typed flag of the one parameter comes before --uncertain in a config, and before `fit`.
void set_deviation(Request& request, std::string_view name, const std::string& text,
                   bool gives_way) {
  std::string key(name);
  std::ranges::replace(key, '-', '_');
  if (std::ranges::count(kUncertainties, key, &Uncertainty::name) == 0) {
    std::vector<std::string_view> names;
    names.reserve(kUncertainties.size());
    for (const Uncertainty& one : kUncertainties) names.push_back(one.name);
    throw InputError(phrase("--uncertain: {} cannot be drawn; give one of {}", quote_cell(name),
                            fmt::join(names, ", ")));
  }
  const Setting& setting = *std::ranges::find(request.settings, "uncertain_" + key, &Setting::name);
  if (!gives_way || !request.typed(setting))
    assign_typed(setting, text, phrase("--uncertain {}", key));
}

void take_errors_of_fit(Request& request) {
  const Parameters& p = request.parameters;
  if (p.refit_errors.empty() || p.refit_errors.size() != p.refit_names.size()) {
    throw InputError(phrase(
        "--uncertain fit: no parameter has a standard error from a fit; give --config with a TOML "
        "file that this release's fit wrote for one plant's gbm, mean-reverting or jump, or give "
        "NAME=SD"));
  }
  const std::vector<std::string> fitted = fitted_names(p);
  if (fitted.empty())
    warn(request, phrase("every fitted parameter was changed, so --uncertain fit has no effect"));
  for (std::size_t i = 0; i < p.refit_names.size(); ++i) {
    if (std::ranges::count(fitted, p.refit_names[i]) > 0)
      set_deviation(request, p.refit_names[i], fmt::to_string(p.refit_errors[i]), true);
  }
}

}  // namespace

void load_uncertainty(Request& request) {
  const RepeatedFlag& flag = request.model.uncertain;
  std::vector<std::string> items;
  for (const std::string& text : *flag)
    for_each_part(text, ",", [&](std::string_view item) { items.emplace_back(item); });
  if (std::erase(items, "fit") > 0) take_errors_of_fit(request);
  for (const std::string& item : items) {
    const std::size_t equals = item.find('=');
    if (equals == std::string::npos) {
      throw InputError(
          phrase("--uncertain: {} cannot be used; give NAME=SD, such as sigma=0.015, or fit",
                 quote_cell(item)));
    }
    set_deviation(request, item.substr(0, equals), item.substr(equals + 1), !flag.typed());
  }
}

}  // namespace firmwatt
