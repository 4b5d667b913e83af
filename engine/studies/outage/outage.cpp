// The outage: how long a site carries its load without the grid, and what battery that takes.
#include "engine/studies/outage/outage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>

#include "engine/parameters/wording.hpp"
#include "engine/runs/campaign.hpp"
#include "engine/studies/path_plan.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

/// The hours since a midnight long before any record, for a start on the site's clock.
std::uint64_t whole_hours(double start) {
  constexpr double kLongAgo = 24e7;
  return static_cast<std::uint64_t>(std::clamp(start + 1e-6, -kLongAgo, kLongAgo) + kLongAgo);
}

std::size_t month_of_start(double start) {
  // The calendar is slow, so it is asked only when a start falls on another day than the last.
  thread_local std::uint64_t day = UINT64_MAX;
  thread_local std::size_t month = 0;
  if (whole_hours(start) / 24 != day) {
    day = whole_hours(start) / 24;
    month = time_of_year(86400 * std::floor((start + 1e-6) / 24)).month;
  }
  return month;
}

enum StartBinning : std::uint8_t { kByMonth, kByHour };
constexpr std::array<Binning, 2> kStartBinnings{
    {{kMonthNames.size(), month_of_start},
     {kHoursInDay, [](double start) -> std::size_t { return whole_hours(start) % 24; }}}};

/// The estimators need the units of one case. Without it, the table has only its rows.
Figures outage_table(const Parameters& p, const Outages* outages) {
  using enum Statistic;
  using Result = OutageResult;
  using Hours = OutageResult::SurvivalHours;
  Estimator time{kSurvivalTime, kernels::kStepsSurvived};
  Estimator unserved{kMean, kernels::kEnergyLacked};
  Estimator energy{kCover, kernels::kDeepestDischarge};
  Estimator power{kCover, kernels::kLargestRest};
  if (outages != nullptr) {
    const auto steps = static_cast<double>(outages->steps());
    const double load = outages->peak_load();
    const bool can_fail = outage_can_fail(p);
    time.scale = outages->step_hours();
    time.limits = {can_fail ? 0 : steps, steps};
    unserved.scale = outages->unserved_unit();
    unserved.limits = {0, can_fail ? load * steps * time.scale / unserved.scale : 0};
    unserved.most = load * p.duration;
    energy.scale = outages->energy_unit();
    power.scale = outages->power_unit();
    // A longer record could show a higher peak than a measured load has had.
    if (p.record_load.empty() || outages->model()) {
      energy.most = load * p.duration / p.discharge_efficiency;
      power.most = load;
    }
  }
  const Estimator chance{kSurvival, time.column, 1, Growth::kNone, time.limits};
  const auto high = [](FigureSpec row) { return preferring(Preference::kHigh, std::move(row)); };
  const ItemMaker month = [](Part result, std::size_t bin, std::uint64_t paths) {
    return Part::of(
        result.as<Result>().by_month.emplace_back(OutageGroup{kMonthNames[bin], bin + 1, paths}));
  };
  const ItemMaker hour = [](Part result, std::size_t bin, std::uint64_t paths) {
    return Part::of(result.as<Result>().by_hour.emplace_back(
        OutageGroup{fmt::format("{:02}", bin), bin, paths}));
  };
  const ItemMaker point = [hours = time.scale](Part result, std::size_t steps, std::uint64_t) {
    return Part::of(result.as<Result>().survival.emplace_back(
        SurvivalPoint{static_cast<double>(steps) * hours, {}}));
  };
  // clang-format off
  const auto group = [&](std::string_view number) -> Figures {
    return {{"name", "", "", &OutageGroup::name},
            {number, "", "", &OutageGroup::number},
            {"starts", "", "", &OutageGroup::starts},
            {"survival_hours", "", "h", &OutageGroup::survival_hours, time},
            {"survival_probability", "", "", &OutageGroup::survival_probability, chance}};
  };
  const Figures size{{"battery_energy", "", "kWh", &BatterySize::battery_energy},
                     {"battery_power", "", "kW", &BatterySize::battery_power}};
  return {
      part("recommended", &Result::recommended, size),
      {"why_not_recommended", "", "", &Result::why_not_recommended},
      part("best_supported", &Result::best_supported, {
          {"reliability", "", "", &SupportedBattery::reliability},
          part("", &SupportedBattery::size, size)}),
      {"starts", "", "", &Result::starts},
      {"starts_left_out", "", "", &Result::starts_left_out},
      high({"survival_probability", "chance of surviving {duration} h", "",
            &Result::survival_probability, chance}),
      high(part("survival_hours", &Result::survival_hours, {
          {"mean", "mean time survived", "h", &Hours::mean, time},
          {"min", "", "h", &Hours::min},
          {"max", "", "h", &Hours::max}})),
      {"unserved_energy", "mean unserved energy", "kWh", &Result::unserved_energy, unserved},
      {"energy_needed", "energy alone for {reliability}", "kWh", &Result::energy_needed, energy},
      {"power_needed", "power alone for {reliability}", "kW", &Result::power_needed, power},
      {"whole_record_energy_needed", "", "kWh", &Result::whole_record_energy_needed},
      {"worst_path", "", "", &Result::worst_path},
      part("worst_starts", &Result::worst_starts, {
          {"time", "", "", &OutageStart::time},
          {"path", "", "", &OutageStart::path},
          {"survival_hours", "", "h", &OutageStart::survival_hours},
          {"unserved_energy", "", "kWh", &OutageStart::unserved_energy},
          {"energy_needed", "", "kWh", &OutageStart::energy_needed}}),
      high(filled_list("by_month", &Result::by_month, kByMonth, month, group("month"))),
      high(filled_list("by_hour", &Result::by_hour, kByHour, hour, group("hour"))),
      high(filled_list("survival", &Result::survival, std::nullopt, point, {
          {"hours", "", "h", &SurvivalPoint::hours},
          {"", "", "", &SurvivalPoint::estimate, chance}}))};
  // clang-format on
}

/// Adds what is no estimate of the table's.
void complete_outage(const Parameters& p, const Outages& outages, kernels::Target target,
                     std::span<const Tally> tallies, OutageResult& result) {
  const Tally& survived = tallies[kernels::kStepsSurvived];
  const Tally& lacked = tallies[kernels::kEnergyLacked];
  result.starts = survived.count();
  result.survival_hours.min = survived.min().value * outages.step_hours();
  result.survival_hours.max = survived.max().value * outages.step_hours();
  result.worst_path =
      lacked.max().value > 0 ? lacked.max().path : tallies[kernels::kDeepestDischarge].min().path;
  if (survived.is_half_sample()) return;
  if (outages.record()) describe_record(p, outages, tallies, result);
  if (const std::uint64_t binned = survived.binned().paths();
      binned > 0 && binned < result.starts) {
    result.warnings.push_back(fmt::format(
        "by_month and by_hour count only the first {} paths, since release 0.2.0 began this run",
        binned));
  }
  warn_of_evidence(p, outages, result);
  if (!p.believed) recommend_battery(p, outages, target, result);
}

Plan plan_outage(const Parameters& p, kernels::Target target) {
  const auto outages = std::make_shared<const Outages>(p, target);
  Simulation simulation{
      std::vector<TallySpec>(kOutageStudyColumns), 0,
      [outages](kernels::Batch batch, kernels::Columns out, void*) { outages->run(batch, out); }};
  simulation.columns[kernels::kStepsSurvived] = {.histogram = true,
                                                 .usual = static_cast<double>(outages->steps())};
  simulation.columns[kernels::kDeepestDischarge].quantiles = true;
  simulation.columns[kernels::kLargestRest].quantiles = true;
  Plan plan = path_plan<OutageResult>(
      p, outage_design(p), std::move(simulation),
      [outages](const Parameters& own) { return outage_table(own, outages.get()); }, nullptr);
  plan.summarise = [p, outages, target,
                    estimate = std::move(plan.summarise)](std::span<const Tally> tallies) {
    AnyResult result = estimate(tallies);
    complete_outage(p, *outages, target, tallies, result.as<OutageResult>());
    return result;
  };
  if (outages->model()) {
    const Figures table = outage_table(p, outages.get());
    plan.most_energy = figure_of_column(table, "energy_needed")->estimator.most;
  }
  plan.path_columns = [outages]() -> std::vector<PathColumn> {
    return {{"start_hour", kStartHour},
            {"survival_hours", kernels::kStepsSurvived, outages->step_hours()},
            {"unserved_energy", kernels::kEnergyLacked, outages->unserved_unit()},
            {"energy_needed", kernels::kDeepestDischarge, -outages->energy_unit()},
            {"power_needed", kernels::kLargestRest, -outages->power_unit()}};
  };
  return plan;
}

/// A replay has a path for each start of its record, and no draws whose rounding could be traded
/// for speed.
Parameters settle_outage(Parameters p) {
  if (p.process == Process::kGbm)
    p.process = p.site_model.empty() ? Process::kReplay : Process::kSite;
  if (p.process != Process::kReplay && p.process != Process::kSite) refuse_process_for_load(p);
  for (const double length : {p.duration, p.record_step.value_or(1)}) {
    // Only these two are used here, and the check of a whole record is slow.
    if (!(length >= 1e-9 && length <= 1e9)) check_ranges(kOutage, p, {});
  }
  if (p.process == Process::kSite) {
    p.steps = outage_steps(p, SiteModel::decode(p.site_model).step_hours());
    return p;
  }
  const RecordStarts record(p);
  p.steps = record.steps();
  p.paths = record.count();
  p.precision = Precision::kF64;
  return p;
}

/// An outage lasts a whole number of steps.
double outage_grain(std::string_view parameter, const Parameters& p) {
  if (parameter != "duration") return 0;
  if (p.process == Process::kReplay || p.site_model.empty()) return p.record_step.value_or(0);
  return SiteModel::decode(p.site_model).step_hours();
}

}  // namespace

SampleDesign outage_design(const Parameters& p) {
  if (p.process == Process::kSite)
    return p.start_hour ? SampleDesign()
                        : SampleDesign{kSpreadGroup, {}, kStartBinnings, kStartHour};
  const double step_hours = p.record_step.value_or(1);
  const std::size_t steps = outage_steps(p, step_hours);
  Sequence starts = Sequence::of_windows(steps, step_hours);
  starts.has_every_season = static_cast<double>(p.paths + steps) * step_hours >= 24 * kNearlyAYear;
  return {1, starts, kStartBinnings, kStartHour};
}

StudyDescription describe_outage() {
  return {.id = kOutage,
          .name = "outage",
          .summary =
              "Find how long a real site carries its load without the grid, and size its battery",
          .examples = {"firmwatt outage --series meter.csv --column PV --load-column Load "
                       "--battery-energy 10",
                       "firmwatt outage --series meter.csv --column PV --demand 0.5 --duration 72 "
                       "--reliability 0.95",
                       "firmwatt outage --config site.toml --start 12-21T16:00 --battery-energy 10",
                       "firmwatt sweep outage --config site.toml --vary scale=1:3:5 --vary "
                       "battery_energy=5,10"},
          .result_type = &typeid(OutageResult),
          .figures = [](const Parameters& p) { return outage_table(p, nullptr); },
          .plan = plan_outage,
          .main_mean = "survival_hours_mean",
          .headline = {"survival_probability", "survival_hours_mean", "energy_needed"},
          .trace = trace_outage,
          .settle = settle_outage,
          .design = outage_design,
          .grain = outage_grain,
          .starts = {outage_start_text, replayed_path_at}};
}

OutageResult outage(const Parameters& parameters, const Execution& execution) {
  return std::move(run_case(kOutage, parameters, execution).as<OutageResult>());
}

}  // namespace firmwatt
