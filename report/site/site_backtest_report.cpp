// The backtest of the site model, for a person to read.
#include <fmt/format.h>

#include <cmath>

#include "report/site/site_report.hpp"

namespace firmwatt::report {
namespace {

std::string site_backtest_title(const Parameters& p) {
  return fmt::format("Backtest of the site model: {} for {:g} h", load_text(p), p.duration);
}

std::string windows_text(const SiteRecord& record, const SiteBacktest& result) {
  return fmt::format("Fitted on the {} rows before {}; {} later, about {:.0f} of them independent",
                     result.fitted_rows, record.time_of(result.fitted_rows),
                     count_of(result.windows.size(), "window"), result.separate_windows);
}

std::vector<TextRow> calibration_rows(const SiteBacktest& result) {
  std::vector<TextRow> rows{{"Quantile", "should be passed in", "the model's was", "95% interval",
                             "history's was", "history's quantile (kWh)"}};
  for (std::size_t i = 0; i < result.quantiles.size(); ++i) {
    const QuantileScore& quantile = result.quantiles[i];
    rows.push_back({percent_text(kQuantileProbabilities[i]),
                    share_text(1 - kQuantileProbabilities[i]),
                    share_text(quantile.passed.value.value_or(0), 2) + mark_text(quantile.passed),
                    quantile.passed.ci95[0] ? interval_text(quantile.passed, 100) + '%' : "",
                    share_text(quantile.history_passed.value.value_or(0), 2),
                    short_number(quantile.history_energy)});
  }
  return rows;
}

std::string site_backtest_verdict(const SiteBacktest& result) {
  std::vector<std::string> shares;
  shares.reserve(result.quantiles.size());
  for (const QuantileScore& quantile : result.quantiles)
    shares.push_back(share_text(quantile.passed.value.value_or(0), 2));
  std::string text = fmt::format(
      "The model's 90, 95 and 99% quantiles were passed in {}, {} and {} of the windows. ",
      shares[0], shares[1], shares[2]);
  if (result.agreement == Agreement::kTooFewWindows) {
    text += "Too few of them are independent to tell whether the model holds.";
  } else if (result.agreement == Agreement::kWorse) {
    text += "That is more often than chance explains, so it sized this site's battery too small.";
    if (!result.saw_every_season) {
      text +=
          " It had not seen the season of these windows, so a fit to the whole record may do "
          "better; check its sizes against a replay.";
    }
  } else if (result.agreement == Agreement::kDifferent) {
    text += "That is more seldom than chance explains, so the model errs on the safe side.";
  } else {
    text += "That is consistent with the model.";
  }
  if (const std::optional<double> ratio = result.pinball_ratio()) {
    text += fmt::format(" Its pinball loss is {:.2f} times that of history's own quantiles{}.",
                        *ratio, *ratio < 1 ? "" : ", so here it gains nothing over a replay");
  }
  if (result.starts_left_out > 0)
    text +=
        fmt::format(" Gaps in the record left out {}.", count_of(result.starts_left_out, "start"));
  return text;
}

plot::Figure site_backtest_figure(const SiteRecord& record, const Parameters& p,
                                  const SiteBacktest& result) {
  constexpr std::size_t kMostPoints = 400;
  constexpr std::size_t kDrawnQuantile = 1;
  const std::vector<SiteWindow>& windows = result.windows;
  // Whole days apart, the windows start at one hour, so the lines show the weather and not the sun.
  const auto per_day = static_cast<std::size_t>(std::llround(24 / record.step_hours()));
  const std::size_t day =
      per_day % result.every == 0 && windows.size() > kMostPoints ? per_day / result.every : 1;
  const std::size_t stride = day * (1 + windows.size() / day / kMostPoints);
  plot::Series model{"the model's 95% quantile"};
  plot::Series needed{"needed", plot::Mark::kMarkers};
  for (std::size_t i = 0; i < windows.size(); i += stride) {
    const double days =
        (record.standard[windows[i].row] - record.standard[windows[0].row]) / kSecondsPerDay;
    model.points.push_back({days, windows[i].model_energy[kDrawnQuantile]});
    needed.points.push_back({days, windows[i].energy_needed});
  }
  plot::Series by_model{"the model's", plot::Mark::kMarkers};
  plot::Series by_history{"history's", plot::Mark::kMarkers};
  plot::Series ideal{"as it should be"};
  for (std::size_t i = 0; i < result.quantiles.size(); ++i) {
    const double chance = 100 * kQuantileProbabilities[i];
    const Estimate& passed = result.quantiles[i].passed;
    by_model.points.push_back({chance, 100 * passed.value.value_or(0), {}, false, passed.reliable});
    if (const auto& [low, high] = passed.ci95; low && high)
      by_model.points.back().interval = {100 * *low, 100 * *high};
    by_history.points.push_back(
        {chance, 100 * result.quantiles[i].history_passed.value.value_or(0)});
    ideal.points.push_back({chance, 100 - chance});
  }
  return {site_backtest_title(p),
          windows_text(record, result),
          {{stride == 1 ? "Energy of each window" : fmt::format("Energy of 1 window in {}", stride),
            {"Time from " + record.time_of(windows[0].row), "days"},
            {"Stored energy", "kWh"},
            {model, needed},
            {{"history's 95% quantile", result.quantiles[kDrawnQuantile].history_energy}}},
           {"How often each quantile was passed",
            {"Quantile", "%"},
            {"Windows", "%"},
            {by_model, by_history, ideal}}}};
}

}  // namespace

BacktestReport site_backtest_report(const SiteRecord& record, const Parameters& p,
                                    const SiteBacktest& result) {
  return {
      site_backtest_title(p),
      fmt::format("{}{} for each window, seed {}: {:.2g} s on {}\n",
                  wrapped(windows_text(record, result)), count_of(p.paths, "path"), p.seed,
                  result.run.seconds, count_of(result.run.threads, "thread")),
      {"Calibration", calibration_rows(result),
       fmt::format(
           "Pinball loss, which is least for true quantiles: {} kWh for the model, {} for history.",
           estimate_text(result.pinball_loss), estimate_text(result.history_pinball_loss))},
      site_backtest_verdict(result),
      site_backtest_figure(record, p, result)};
}

}  // namespace firmwatt::report
