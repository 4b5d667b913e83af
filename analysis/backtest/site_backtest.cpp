#include "analysis/backtest/site_backtest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "analysis/measured/sample.hpp"
#include "analysis/site/site_fit.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/scheduling/stopwatch.hpp"
#include "engine/scheduling/target.hpp"
#include "engine/scheduling/team.hpp"
#include "engine/statistics/batch_means.hpp"
#include "engine/studies/outage/outages.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// The energy that each path needs, in kWh.
std::vector<double> energies_needed(const Outages& outages, kernels::Batch paths) {
  std::vector<double> energies;
  outages.for_each_path(paths, [&](std::uint64_t /*path*/, const auto& value) {
    energies.push_back(0 - value(kernels::kDeepestDischarge) * outages.energy_unit());
  });
  return energies;
}

EnergyQuantiles quantiles_of(std::vector<double> energies) {
  EnergyQuantiles quantiles{};
  std::ranges::transform(kQuantileProbabilities, quantiles.begin(), [&](double probability) {
    return order_statistic(energies, probability);
  });
  return quantiles;
}

/// Replays every outage that lies within these rows. `part` names them in a refusal.
std::vector<SiteWindow> replay_rows(const SiteRecord& record, std::size_t first, std::size_t end,
                                    Parameters p, kernels::Target target, const char* part,
                                    std::uint64_t& left_out) {
  try {
    const std::vector<std::size_t> rows = put_record(record.rows(first, end), p);
    p.process = Process::kReplay;
    const Outages outages(settled(kOutage, p), target);
    const RecordStarts& starts = outages.record().value();
    left_out = starts.left_out();
    std::vector<SiteWindow> windows;
    for (const double energy : energies_needed(outages, {0, 0, starts.count()}))
      windows.push_back({first + rows[starts.run_from(windows.size()).row], energy});
    return windows;
  } catch (const InputError& error) {
    throw InputError(fmt::format("in the {} {} rows: {}", end - first, part, error.what()));
  }
}

/// The windows' starts are found in turn, and their paths are then run side by side.
void predict_windows(const SiteModel& model, const SiteRecord& record, Parameters p,
                     const Execution& execution, SiteBacktest& result) {
  constexpr std::size_t kWindowsPerRound = 64;
  WeatherWatch watch(model, record);
  const kernels::Target target = target_of(execution.isa);
  p.process = Process::kSite;
  p.site_model = model.encoded();
  const auto team = Team::create(execution.backend, execution.threads, result.windows.size());
  result.run.threads = team->size();
  for (std::span<SiteWindow> rest = result.windows; !rest.empty();) {
    std::vector<std::unique_ptr<Outages>> round;
    for (const SiteWindow& window : rest.first(std::min(rest.size(), kWindowsPerRound))) {
      watch.start_at(watch.timeline().ticks()[window.row], /*reads_it=*/false, p);
      round.push_back(std::make_unique<Outages>(p, target));
    }
    team->run_or_throw(round.size(), [&](std::uint64_t i) {
      // Each row has paths of its own, whatever other windows there are.
      const std::uint64_t first = rest[i].row * kernels::padded(p.paths);
      rest[i].model_energy = quantiles_of(energies_needed(*round[i], {p.seed, first, p.paths}));
    });
    rest = rest.subspan(round.size());
    report_progress(execution, (result.windows.size() - rest.size()) * p.paths,
                    result.windows.size() * p.paths);
  }
}

void score_windows(const EnergyQuantiles& history, const BatchMeans& batches,
                   SiteBacktest& result) {
  const std::vector<SiteWindow>& windows = result.windows;
  const auto passed = [&](std::size_t quantile, bool by_model) {
    return batches.share(batches.totals([&](std::size_t i) {
      const double energy = by_model ? windows[i].model_energy[quantile] : history[quantile];
      return windows[i].energy_needed > energy * (1 + 1e-9) ? 1 : 0;
    }));
  };
  const auto pinball_loss = [&](bool by_model) {
    const std::vector<double> losses = batches.totals([&](std::size_t i) {
      double sum = 0;
      for (std::size_t quantile = 0; quantile < history.size(); ++quantile) {
        const double over =
            windows[i].energy_needed - (by_model ? windows[i].model_energy : history)[quantile];
        sum += over * (kQuantileProbabilities[quantile] - (over < 0 ? 1 : 0));
      }
      return sum / static_cast<double>(history.size());
    });
    if (std::ranges::max(losses) == 0) return Estimate{0.0};
    return batches.mean_loss(losses, batches.totals([](std::size_t) { return 1; }), HUGE_VAL);
  };
  result.pinball_loss = pinball_loss(true);
  result.history_pinball_loss = pinball_loss(false);
  const bool can_tell = batches.count() >= BatchMeans::kFewest;
  result.agreement = can_tell ? Agreement::kConsistent : Agreement::kTooFewWindows;
  Marks marks;
  const std::optional<Doubt> doubt =
      can_tell ? std::nullopt
               : std::optional(Doubt{"too few of the later windows are independent", 0,
                                     phrase("give a longer record, or a larger --holdout")});
  for (std::size_t quantile = 0; quantile < history.size(); ++quantile) {
    QuantileScore& found = result.quantiles[quantile] = {passed(quantile, true), history[quantile],
                                                         passed(quantile, false)};
    marks.mark(found.passed, "passed", doubt);
    marks.mark(found.history_passed, "history_passed", doubt);
    const double allowed = 1 - kQuantileProbabilities[quantile];
    if (can_tell && found.passed.ci95[0] > allowed) result.agreement = Agreement::kWorse;
    if (result.agreement == Agreement::kConsistent && found.passed.ci95[1] < allowed)
      result.agreement = Agreement::kDifferent;
  }
  marks.mark(result.pinball_loss, "pinball_loss", doubt);
  marks.mark(result.history_pinball_loss, "history_pinball_loss", doubt);
  marks.append_warnings(result.warnings);
}

}  // namespace

std::optional<double> SiteBacktest::pinball_ratio() const {
  const double history = history_pinball_loss.value.value_or(0);
  return history > 0 ? std::optional(pinball_loss.value.value_or(0) / history) : std::nullopt;
}

SiteBacktest backtest_site(const SiteRecord& record, SiteWindowRules rules, const Parameters& site,
                           const Execution& execution) {
  constexpr std::uint64_t kFewestQuantilePaths = 500;
  constexpr std::uint64_t kMostQuantilePaths = 10'000'000;
  const Stopwatch stopwatch;
  check_ranges(kOutage, site, execution);
  if (site.paths < kFewestQuantilePaths || site.paths > kMostQuantilePaths) {
    throw InputError(phrase("--paths: {} cannot be used for each window; give from {} to {}",
                            site.paths, kFewestQuantilePaths, kMostQuantilePaths));
  }
  const kernels::Target target = target_of(execution.isa);
  SiteBacktest result;
  result.run = untimed_run(execution);
  result.fitted_rows =
      record.size() - std::llround(rules.holdout * static_cast<double>(record.size()));
  if (result.fitted_rows == 0 || result.fitted_rows == record.size())
    throw InputError(
        phrase("--holdout: {} of {} rows leaves one part with none", rules.holdout, record.size()));
  const SiteModel model = fit_site_model(record.rows(0, result.fitted_rows));
  result.saw_every_season = model.days >= kNearlyAYear;
  std::vector<double> history;
  for (const SiteWindow& window :
       replay_rows(record, 0, result.fitted_rows, site, target, "earlier", result.starts_left_out))
    history.push_back(window.energy_needed);
  result.windows = replay_rows(record, result.fitted_rows, record.size(), site, target, "held-out",
                               result.starts_left_out);
  result.every =
      rules.every > 0 ? rules.every : std::max<std::size_t>(model.steps_per_day / kHoursInDay, 1);
  std::erase_if(result.windows, [&](const SiteWindow& window) {
    return (window.row - result.fitted_rows) % result.every != 0;
  });
  if (result.windows.empty())
    throw InputError(phrase("--every leaves no window without a gap; give fewer rows"));
  predict_windows(model, record, site, execution, result);

  std::vector<std::uint32_t> places(result.windows.size());
  std::ranges::transform(result.windows, places.begin(), &SiteWindow::row);
  const std::size_t steps = outage_steps(site, record.step_hours());
  const BatchMeans batches(places, Sequence::of_windows(steps, record.step_hours()));
  result.separate_windows = batches.trials();
  score_windows(quantiles_of(std::move(history)), batches, result);
  result.run.seconds = stopwatch.seconds();
  result.run.path_steps_per_second =
      static_cast<double>(places.size() * site.paths * steps) / result.run.seconds;
  return result;
}

Json results_json(const SiteBacktest& result, const SiteRecord& record) {
  Json quantiles = Json::array();
  for (const QuantileScore& quantile : result.quantiles) {
    quantiles.push_back({{"probability", kQuantileProbabilities[quantiles.size()]},
                         {"passed", estimate_json(quantile.passed)},
                         {"history_energy", quantile.history_energy},
                         {"history_passed", estimate_json(quantile.history_passed)}});
  }
  Json windows = Json::array();
  for (const SiteWindow& window : result.windows) {
    windows.push_back({{"start", record.time_of(window.row)},
                       {"energy_needed", window.energy_needed},
                       {"model_energy", window.model_energy}});
  }
  const std::optional<double> ratio = result.pinball_ratio();
  return {{"agreement", name_of(result.agreement)},
          {"selection",
           {{"fitted_rows", result.fitted_rows},
            {"held_out_rows", record.size() - result.fitted_rows},
            {"windows", result.windows.size()},
            {"starts_left_out", result.starts_left_out}}},
          {"calibration",
           {{"levels", std::move(quantiles)},
            {"pinball_loss", estimate_json(result.pinball_loss)},
            {"history_pinball_loss", estimate_json(result.history_pinball_loss)},
            {"pinball_ratio", ratio ? Json(*ratio) : Json()}}},
          {"windows", std::move(windows)}};
}

}  // namespace firmwatt
