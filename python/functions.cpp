#include "python/functions.hpp"
#include "commands/command.hpp"
#include "engine/processes/process.hpp"
#include "firmwatt/firmwatt.hpp"
#include "python/conversion.hpp"

#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

namespace firmwatt {
namespace nb = nanobind;
namespace {

/// Where the rows that a function is given begin: those of the sum, or of one plant after another.
const double* first_row(const PowerRows& rows) {
  return rows.values + (rows.each_plant && rows.plants > 1 ? rows.points * rows.width : 0);
}

/// What a case has for each further argument of the function: see firmwatt/_signatures.py.
nb::dict case_values(nb::handle function, const Parameters& p) {
  const nb::object signature = function.attr("signature");
  nb::dict values;
  for (const auto& [name, own] : p.own) {
    if (own.value) values[name.c_str()] = *own.value;
  }
  const auto read = nb::cast<std::vector<std::string>>(signature.attr("read"));
  if (read.empty()) return values;
  // In a refit, the function goes on deciding by the original fit, as a built-in study does.
  const Json all =
      parameters_json(static_cast<Study>(kEveryStudy | kPaths), p.believed ? *p.believed : p);
  for (const std::string& name : read) {
    if (all.contains(name)) values[name.c_str()] = python_object(all.at(name));
  }
  return values;
}

/// Fills in the policy's table. Its grid may follow from a few paths of the case.
void tabulate(nb::handle policy, Parameters& p, Isa isa) {
  constexpr std::uint64_t kLongPath = 2000;
  constexpr std::uint64_t kFewSampled = 32;
  const nb::gil_scoped_acquire held;
  Parameters sampled = p;
  sampled.sampler = Sampler::kPlain;
  sampled.paths = nb::cast<std::uint64_t>(policy.attr("sampled_paths"));
  if (p.steps > kLongPath) sampled.paths = std::min(sampled.paths, kFewSampled);
  std::vector<double> power;
  if (sampled.paths > 0) {
    const nb::gil_scoped_release released;
    power = paths(sampled, {.threads = 1, .isa = isa});
  }
  const nb::ndarray<nb::numpy, const double> rows(power.data(), {sampled.paths, p.steps + 1},
                                                  nb::handle());
  const nb::object table = policy.attr("table")(
      sampled.paths > 0 ? nb::cast(rows, nb::rv_policy::reference) : nb::none(), step_hours(p),
      case_values(policy, p));
  for (const auto& [name, list] : {std::pair{"holding_hours", &p.holding_hours},
                                   {"holding_powers", &p.holding_powers},
                                   {"holding_units", &p.holding_units},
                                   {"holding_widths", &p.holding_widths}})
    *list = std::get<std::vector<double>>(value_of(table[name]));
}

/// Compiled code gets whole batches, and never takes the GIL.
EvaluatorStudy::Function compiled_function(std::uintptr_t address, std::size_t figures) {
  using Compiled =
      void (*)(const double* power, std::intptr_t points, std::intptr_t paths, double* figures);
  return [call = std::bit_cast<Compiled>(address), figures](const PowerRows& rows,
                                                            kernels::Columns out) {
    // An exception leaves these as they are, which ends the run.
    std::vector<double> values(figures * rows.width, std::nan(""));
    call(first_row(rows),
         static_cast<std::intptr_t>(rows.points * (rows.each_plant ? rows.plants : 1)),
         static_cast<std::intptr_t>(rows.width), values.data());
    for (std::size_t figure = 0; figure < figures; ++figure)
      std::copy_n(&values[figure * rows.width], rows.paths, out.data + figure * out.stride);
  };
}

EvaluatorStudy::Function interpreted_function(nb::handle function, std::size_t figures) {
  return [function, figures](const PowerRows& rows, kernels::Columns out) {
    const nb::gil_scoped_acquire held;
    // Both are views of the engine's memory, which fill() does not keep.
    using Power = nb::ndarray<nb::numpy, const double>;
    const auto width = static_cast<std::int64_t>(rows.width);
    const Power power =
        rows.each_plant
            ? Power(first_row(rows), {rows.paths, rows.plants, rows.points}, nb::handle(),
                    {1, width * static_cast<std::int64_t>(rows.points), width})
            : Power(rows.values, {rows.paths, rows.points}, nb::handle(), {1, width});
    const nb::ndarray<nb::numpy, double> values(out.data, {figures, rows.paths}, nb::handle(),
                                                {static_cast<std::int64_t>(out.stride), 1});
    function.attr("fill")(nb::cast(power, nb::rv_policy::reference),
                          nb::cast(values, nb::rv_policy::reference),
                          case_values(function, *rows.parameters));
  };
}

}  // namespace

std::shared_ptr<const EvaluatorStudy> study_of(nb::handle function) {
  std::vector<Figure> figures;
  const auto quantiles = nb::cast<std::vector<double>>(function.attr("quantiles"));
  for (const auto [name, is_event] : nb::cast<nb::dict>(function.attr("events"))) {
    const bool event = nb::cast<bool>(is_event);
    figures.push_back(
        {nb::cast<std::string>(name), event ? std::vector<double>() : quantiles, event});
  }
  const auto address = nb::cast<std::uintptr_t>(function.attr("address"));
  const std::size_t count = figures.size();
  return std::make_shared<const EvaluatorStudy>(
      std::move(figures),
      address != 0 ? compiled_function(address, count) : interpreted_function(function, count),
      address == 0, nb::cast<std::string>(function.attr("digest")));
}

CaseCompleter policies_of(const nb::dict& policies, Isa isa) {
  std::map<std::size_t, nb::handle> by_case;
  for (const auto [place, policy] : policies) by_case[nb::cast<std::size_t>(place)] = policy;
  if (by_case.empty()) return {};
  return [by_case, isa](Parameters& p, std::size_t listed_case) {
    auto found = by_case.find(listed_case);
    // A case may bring a table of its own.
    if (found == by_case.end() && p.holding_units.empty()) found = by_case.find(kEveryCase);
    if (found != by_case.end() && p.policy == Policy::kTable) tabulate(found->second, p, isa);
  };
}

}  // namespace firmwatt
