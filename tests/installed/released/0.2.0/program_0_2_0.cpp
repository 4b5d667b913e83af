// Uses what release 0.2.0 added to the C++ interface, and checks what it gets.
// Never edit this file: if it stops building or passing, so have users' programs.
#include <cmath>
#include <firmwatt/analysis.hpp>
#include <firmwatt/decisions.hpp>
#include <firmwatt/firmwatt.hpp>
#include <firmwatt/site.hpp>
#include <iomanip>
#include <iostream>

namespace {

namespace fw = firmwatt;

int failures = 0;

void check(double value, double expected, int line) {
  if (std::abs(value - expected) <= 1e-7 * (1 + std::abs(expected))) return;
  std::cerr << "line " << line << ": " << std::setprecision(10) << value << '\n';
  ++failures;
}
#define CHECK_NEAR(value, expected) check(static_cast<double>(value), expected, __LINE__)
#define CHECK(...) CHECK_NEAR((__VA_ARGS__), 1)

double value(const fw::Estimate& estimate) { return estimate.value.value(); }

/// Forty days of hourly sun and load.
fw::MeasuredSite home() {
  fw::MeasuredSite site{.generation = {{}}, .load = {}, .step_hours = 1, .first_time = {}};
  for (int hour = 0; hour < 960; ++hour) {
    const int height = 6 - std::abs(hour % 24 - 12);
    site.generation[0].push_back(height > 0 ? height * (1 + hour / 24 * 7 % 11) / 16.0 : 0);
    site.load.push_back(0.25 + hour * 13 % 17 / 32.0);
  }
  return site;
}

void use_outage() {
  const fw::Parameters site{.reliability = 0.8,
                            .paths = 2048,
                            .battery_power = 1,
                            .battery_energy = 2.5,
                            .duration = 12,
                            .wrap = false,
                            .scale = 1.5,
                            .load_scale = 1,
                            .generator_power = 0.25,
                            .fuel = 0.5,
                            .fuel_slope = 0.25,
                            .fuel_intercept = 0};
  const fw::Parameters record = fw::with_record(site, home());
  const fw::OutageResult replay = fw::outage(record);
  CHECK(record.process == fw::Process::kReplay && replay.starts == 949);
  CHECK_NEAR(value(replay.survival_hours.mean), 11.08113804);
  CHECK_NEAR(value(replay.energy_needed), 3.25);
  CHECK_NEAR(value(replay.by_hour.at(18).survival_hours), 8.564102564);
  CHECK_NEAR(replay.whole_record_energy_needed.value(), 16.65625);
  CHECK(replay.survival.size() == 12 && replay.by_month.at(1).name == "Feb");
  const fw::Trace worst = fw::trace_outage(record, replay.worst_starts.at(0).path);
  CHECK_NEAR(worst.rows.back().back().value(), replay.worst_starts[0].energy_needed);
  CHECK(fw::per_path("outage", record).names.at(3) == "energy_needed");
  CHECK(fw::sweep("outage", record, {"scale=1,1.5"}).at(1).outage.value().starts == 949);

  const fw::OutageResult simulated = fw::outage(fw::fit_site(site, home()));
  CHECK(simulated.starts == 2048 && !simulated.whole_record_energy_needed);
  CHECK(std::abs(value(simulated.energy_needed) / value(replay.energy_needed) - 1) < 0.3);
}

void use_policies_and_decisions() {
  const fw::Parameters paper{.steps = 12, .paths = 4096, .exchange_loss = 0.01};
  fw::Parameters banded = paper;
  banded.policy = fw::Policy::kWhalleyWilmott;
  banded.risk_aversion = 20;
  fw::Parameters table = paper;
  table.policy = fw::Policy::kTable;
  table.holding_hours = {0};
  table.holding_powers = {10, 60};
  table.holding_units = {-1, 0};
  CHECK_NEAR(value(fw::hedge(banded).committed_power), 14.67562858);
  const std::vector<fw::ComparedCase> cases =
      fw::compare("hedge", {{paper}, {table}}, {"error_std"});
  CHECK_NEAR(value(cases.at(1).differences.at("error_std")), 1.725441187);
  CHECK(cases[1].verdicts.at("error_std").word == "worse");

  const fw::BestSetting best =
      fw::optimize("hedge", paper, {.vary = {"policy_sigma=0.1:0.6"}, .minimize = "error_std"});
  CHECK(best.feasible && std::holds_alternative<fw::HedgeResult>(best.result));
  CHECK(std::abs(best.parameters.policy_sigma.value() - 0.3) < 0.1);

  const fw::LongRun target{.target = fw::ErrorTarget{.error = 0.02, .metric = "error_mean"}};
  CHECK(fw::sweep("hedge", paper, {"sigma=0.2,0.3"}, {}, target).at(0).target_reached == true);
}

void use_measured_power() {
  const fw::MeasuredPower measured{
      fw::paths({.mu = 0.005, .sigma = 0.1, .horizon = 240, .steps = 960, .paths = 1}), 0.25};
  const fw::FittedModel model = fw::fit(measured);
  CHECK_NEAR(value(model.sigma), 0.1050736053);
  CHECK(!model.verdict.empty() && model.parameters.p0 > 0);
  const fw::BacktestResult test = fw::backtest("hedge", measured, {.steps = 48, .paths = 5000});
  CHECK(test.windows > 10 && !test.figures.empty() && !test.agreement.empty());
}

}  // namespace

int main() {
  try {
    use_outage();
    use_policies_and_decisions();
    use_measured_power();
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
  return failures == 0 ? 0 : 1;
}
