#include "cli/flags/bootstrap_flags.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cli/measured/input.hpp"
#include "cli/output/messages.hpp"
#include "engine/measured/returns.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// Returns the choices that it made, as flags.
std::vector<std::string> settle_from_returns(Parameters& p, double step_hours,
                                             const std::set<std::string>& given) {
  const auto count = static_cast<double>(p.returns.size());
  const double mean = std::accumulate(p.returns.begin(), p.returns.end(), 0.0) / count;
  double squares = 0;
  for (const double move : p.returns) squares += (move - mean) * (move - mean);
  const double variance = squares / (count - 1) / step_hours;
  std::vector<std::string> chosen;
  const auto settle = [&]<typename Value>(const char* name, Value& value, double found) {
    if (given.contains(name)) return;
    value = static_cast<Value>(found);
    chosen.push_back(fmt::format("--{} {:.6g}", name, found));
  };
  settle("steps", p.steps, std::clamp(std::round(p.horizon / step_hours), 1.0, 1e6));
  settle("mu", p.mu, mean / step_hours + variance / 2);
  settle("sigma", p.sigma, std::sqrt(variance));
  return chosen;
}

}  // namespace

std::vector<ExtraFlag> bootstrap_flags() {
  return with_measured_flags(
      {{"series", "FILE", "Measured generation, whose moves the bootstrap resamples", true},
       {"column", "NAME", "Its column of generation"},
       {"floor", "X|X%", "Leave out readings up to this (default 2% of the greatest)"}});
}

void load_bootstrap_series(Request& request, const std::set<std::string>& given) {
  // With `columns`, a shared config means its series for allocate.
  if (!request.repeated.contains("series") ||
      (given.contains("columns") && !given.contains("process")))
    return;
  Parameters& p = request.parameters;
  if (!given.contains("process")) p.process = Process::kBootstrap;
  if (p.process != Process::kBootstrap && !request.repeated.contains("vary")) {
    warn(request, "without --process bootstrap, --series has no effect");
    return;
  }
  const std::vector<std::string>& files = request.repeated.at("series");
  if (files.size() != 1)
    throw InputError(fmt::format("--series: the bootstrap takes one file, not {}", files.size()));
  const auto column = request.extra("column");
  const MeasuredFile file =
      read_measured(files[0], column ? std::vector{*column} : std::vector<std::string>(), request);
  const Readings& readings = file.columns[0];
  const double floor = floor_flag(request).value_or(Floor()).level(summarise(readings).max);
  p.returns = log_returns(readings, floor).values;
  if (p.returns.size() < 2) {
    throw InputError(fmt::format(
        "{} has {} moves between neighbouring readings above the floor of {:g}, and the bootstrap "
        "needs at least 2; give a longer series or a lower --floor",
        files[0], p.returns.size(), floor));
  }
  p.returns_step = readings.step_hours();
  const std::vector<std::string> chosen = settle_from_returns(p, readings.step_hours(), given);
  tell(request, fmt::format("resampling {} returns of '{}', each over {:g} h{}{}", p.returns.size(),
                            file.series.columns[0].title, readings.step_hours(),
                            chosen.empty() ? "" : "; they give ", fmt::join(chosen, " ")));
}

}  // namespace firmwatt
