// The outage: how long a site carries its load without the grid, and what battery that takes.
#include "engine/studies/outage/outage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <memory>

#include "engine/parameters/equipment.hpp"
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

// Where these are false, a search finds the figure, or a rerun does.
bool tallies_needs(const Parameters& p) { return !p.off_grid && !generators_follow_battery(p); }
bool tallies_fuel(const Parameters& p) { return burns_fuel(p) && has_further_equipment(p); }

/// The estimators need the units of one case. Without it, the table has only its rows.
FigureTable outage_table(const Parameters& p, const Outages* outages) {
  using enum Statistic;
  using Result = OutageResult;
  using Hours = OutageResult::SurvivalHours;
  Estimator time{kSurvivalTime, kernels::kStepsSurvived};
  if (!has_random_durations(p)) time.most = p.duration;
  Estimator unserved{kMean, kernels::kEnergyLacked};
  Estimator energy{kCover, kernels::kDeepestDischarge};
  Estimator power{kCover, kernels::kLargestRest};
  Estimator fuel{kMean, kernels::kFuelBurnt};
  Estimator lost_hours{kMean, kStepIsLost, kHoursInDay * kDaysInYear};
  lost_hours.most = lost_hours.scale;
  Estimator lost_share = unserved;
  lost_share.most = 1;
  if (outages != nullptr) {
    const auto steps = static_cast<double>(outages->steps());
    const double load = outages->peak_load();
    const bool can_fail = outage_can_fail(p);
    time.scale = outages->step_hours();
    time.limits = {can_fail ? 0 : steps, steps};
    unserved.scale = outages->unserved_unit();
    unserved.limits = {0, can_fail ? load * steps * time.scale / unserved.scale : 0};
    unserved.most = load * outages->hours();
    energy.scale = outages->capacity_unit();
    power.scale = outages->power_unit();
    // A longer record could show a higher peak than a measured load has had.
    if (p.record_load.empty() || outages->model()) {
      energy.most = load * outages->hours() / p.discharge_efficiency / (1 - p.minimum_charge);
      power.most = load;
    }
    // Off grid, a path is one step, and the figures are for a year.
    const double per_figure = p.off_grid ? lost_hours.scale / time.scale : 1;
    fuel.scale = outages->fuel_unit() * per_figure;
    fuel.limits = {0, outages->most_fuel() / outages->fuel_unit()};
    fuel.most = outages->most_fuel() * per_figure;
    lost_hours.limits = lost_share.limits = unserved.limits;
    if (p.off_grid) lost_share.scale = unserved.scale / (outages->mean_load() * time.scale);
    unserved.scale *= per_figure;
    unserved.most *= per_figure;
  }
  const Estimator chance{kSurvival, time.column, 1, Growth::kNone, time.limits};
  const bool is_random = has_random_durations(p) && !p.off_grid;
  if (is_random && outages != nullptr) {
    time = {kMean,         kernels::kStepsLasted,         time.scale,
            Growth::kNone, {{0, time.limits.value()[1]}}, outages->hours()};
  }
  const auto unless_off_grid = [&](std::string_view label) { return p.off_grid ? "" : label; };
  const std::size_t repeats = outages != nullptr ? outages->repeats() : 1;
  const auto high = [](FigureSpec row) { return preferring(Preference::kHigh, std::move(row)); };
  const ItemMaker month = [repeats](Part result, std::size_t bin, std::uint64_t paths) {
    return Part::of(result.as<Result>().by_month.emplace_back(
        OutageGroup{kMonthNames[bin], bin + 1, paths / repeats}));
  };
  const ItemMaker hour = [repeats](Part result, std::size_t bin, std::uint64_t paths) {
    return Part::of(result.as<Result>().by_hour.emplace_back(
        OutageGroup{fmt::format("{:02}", bin), bin, paths / repeats}));
  };
  const ItemMaker point = [hours = time.scale](Part result, std::size_t steps, std::uint64_t) {
    return Part::of(result.as<Result>().survival.emplace_back(
        SurvivalPoint{static_cast<double>(steps) * hours, {}}));
  };
  // clang-format off
  const auto group = [&](std::string_view number) -> FigureTable {
    return {{"name", "", "", &OutageGroup::name},
            {number, "", "", &OutageGroup::number},
            {"starts", "", "", &OutageGroup::starts},
            {"survival_hours", "", "h", &OutageGroup::survival_hours, time, !p.off_grid},
            {"survival_probability", "", "", &OutageGroup::survival_probability, chance}};
  };
  const FigureTable size{{"battery_energy", "", "kWh", &BatterySize::battery_energy},
                     {"battery_power", "", "kW", &BatterySize::battery_power}};
  return {
      part("recommended", &Result::recommended, size),
      {"why_not_recommended", "", "", &Result::why_not_recommended},
      part("best_supported", &Result::best_supported, {
          {"reliability", "", "", &SupportedBattery::reliability},
          part("", &SupportedBattery::size, size)}),
      {"starts", "", "", &Result::starts},
      {"starts_left_out", "", "", &Result::starts_left_out},
      high({"survival_probability",
            p.off_grid  ? "share of the time with all load served"
            : is_random ? "chance of surviving the outage"
                        : "chance of surviving {duration} h", "",
            &Result::survival_probability, chance}),
      high(part("survival_hours", &Result::survival_hours, {
          {"mean", unless_off_grid("mean time survived"), "h", &Hours::mean, time, !p.off_grid},
          {"min", "", "h", &Hours::min},
          {"max", "", "h", &Hours::max}})),
      {"unserved_energy", p.off_grid ? "unserved energy in a year" : "mean unserved energy", "kWh",
       &Result::unserved_energy, unserved},
      {"unserved_share", "unserved share of the load", "", &Result::unserved_share, lost_share,
       p.off_grid},
      {"loss_of_load_hours", "time with lost load in a year", "h", &Result::loss_of_load_hours,
       lost_hours, p.off_grid},
      {"fuel_used", p.off_grid ? "fuel used in a year" : "mean fuel used", "units", &Result::fuel_used,
       fuel, tallies_fuel(p)},
      {"energy_needed", "energy alone for {reliability}", "kWh", &Result::energy_needed, energy,
       tallies_needs(p)},
      {"power_needed", unless_off_grid("power alone for {reliability}"), "kW",
       &Result::power_needed, power, tallies_needs(p)},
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

/// The figures that a search reads, by their names. With none, all are wanted.
struct WantedFigures {
  std::vector<std::string> names;

  /// Whether one of them lies in the row of the table with this key.
  bool operator()(std::string_view key) const {
    return names.empty() || std::ranges::any_of(names, [&](const std::string& name) {
             return name.starts_with(key);
           });
  }
};

bool reruns_for_fuel(const Parameters& p) { return burns_fuel(p) && !has_further_equipment(p); }

/// Adds what is no estimate of the table's.
void complete_outage(const Parameters& p, const Outages& outages, kernels::Target target,
                     std::span<const Tally> tallies, const WantedFigures& wants,
                     OutageResult& result) {
  const Tally& survived = tallies[kernels::kStepsSurvived];
  const Tally& lacked = tallies[kernels::kEnergyLacked];
  const Tally& lasted = tallies[outages.lasted_column()];
  result.starts = survived.count() / outages.repeats();
  result.survival_hours.min = lasted.min().value * outages.step_hours();
  result.survival_hours.max = lasted.max().value * outages.step_hours();
  result.worst_path =
      lacked.max().value > 0 ? lacked.max().path : tallies[kernels::kDeepestDischarge].min().path;
  if (survived.is_half_sample()) return;
  if (outages.record() && !p.off_grid && (wants("worst") || wants("whole") || wants("starts")))
    describe_record(p, outages, tallies, result);
  if (reruns_for_fuel(p) && wants("fuel_used")) {
    result.fuel_used = fuel_by_rerun(p, target).estimate;
    if (!result.fuel_used->reliable)
      result.warnings.emplace_back("fuel_used is unreliable: it rests on too few separate outages");
  }
  const bool wants_battery = !p.believed && (wants("recommended") || wants("best_supported"));
  if (p.off_grid) {
    if (wants_battery || wants("energy_needed")) size_off_grid(p, target, result);
  } else if (generators_follow_battery(p) && (wants("energy_needed") || wants("power_needed"))) {
    find_needs_by_trial(p, target, result);
  }
  if (const std::uint64_t binned = survived.binned().paths();
      binned > 0 && binned < result.starts) {
    result.warnings.push_back(fmt::format(
        "by_month and by_hour count only the first {} paths, since release 0.2.0 began this run",
        binned));
  }
  warn_of_evidence(p, outages, result);
  if (wants_battery) recommend_battery(p, outages, target, result);
}

Plan plan_outage(const Parameters& p, kernels::Target target,
                 const std::vector<std::string>& figures) {
  const WantedFigures wants{figures};
  const auto outages = std::make_shared<const Outages>(p, target);
  Simulation simulation{
      std::vector<TallySpec>(outages->columns()), 0,
      [outages](kernels::Batch batch, kernels::Columns out, void*) { outages->run(batch, out); }};
  simulation.columns[kernels::kStepsSurvived] = {.histogram = true,
                                                 .usual = static_cast<double>(outages->steps())};
  simulation.columns[kernels::kDeepestDischarge].quantiles = true;
  simulation.columns[kernels::kLargestRest].quantiles = true;
  if (!outages->durations().ended().empty()) simulation.columns[kernels::kStepsLasted].usual = 0;
  auto table = [outages, wants](const Parameters& own) {
    FigureTable rows = outage_table(own, outages.get());
    for (FigureSpec& row : rows) row.applies = row.applies && wants(row.key);
    // No figure's name tells a point of the curve from the rows that begin alike.
    rows.back().applies = wants.names.empty() || std::ranges::any_of(wants.names, [](auto& name) {
                            return name.starts_with("survival_") && std::isdigit(name[9]) != 0;
                          });
    return rows;
  };
  Plan plan = path_plan<OutageResult>(p, outage_design(p), std::move(simulation), std::move(table),
                                      nullptr);
  plan.summarise = [p, outages, target, wants,
                    estimate = std::move(plan.summarise)](std::span<const Tally> tallies) {
    AnyResult result = estimate(tallies);
    complete_outage(p, *outages, target, tallies, wants, result.as<OutageResult>());
    return result;
  };
  if (outages->model()) {
    const FigureTable rows = outage_table(p, outages.get());
    plan.most_energy = figure_of_column(rows, "energy_needed")->estimator.most;
  }
  if (reruns_for_fuel(p)) {
    plan.deviations = [p, target, others = std::move(plan.deviations)](auto tallies) {
      Deviations deviations = others(tallies);
      deviations["fuel_used"] = fuel_by_rerun(p, target).deviations;
      return deviations;
    };
  }
  plan.path_columns = [outages, has_fuel = tallies_fuel(p), has_needs = tallies_needs(p)] {
    std::vector<PathColumn> columns{
        {"start_hour", kStartHour},
        {"survival_hours", outages->lasted_column(), outages->step_hours()},
        {"unserved_energy", kernels::kEnergyLacked, outages->unserved_unit()}};
    if (has_needs) {
      columns.push_back({"energy_needed", kernels::kDeepestDischarge, -outages->capacity_unit()});
      columns.push_back({"power_needed", kernels::kLargestRest, -outages->power_unit()});
    }
    if (has_fuel) columns.push_back({"fuel_used", kernels::kFuelBurnt, outages->fuel_unit()});
    return columns;
  };
  return plan;
}

/// A replay has a path for each repeat of each start of its record, and runs in f64.
Parameters settle_outage(Parameters p) {
  if (p.process == Process::kGbm)
    p.process = p.site_model.empty() ? Process::kReplay : Process::kSite;
  if (p.process != Process::kReplay && p.process != Process::kSite) refuse_process_for_load(p);
  for (const double length : {p.duration, p.record_step.value_or(1)}) {
    // Only these two are used here, and the check of a whole record is slow.
    if (!(length >= 1e-9 && length <= 1e9)) check_ranges(kOutage, p, {});
  }
  if (!(p.duration_spread >= 0 && p.duration_spread <= 5) || !p.duration_hours.empty())
    check_ranges(kOutage, p, {});
  if (p.off_grid) check_off_grid(p);
  if (p.process == Process::kSite) {
    p.steps = outage_steps(p, SiteModel::decode(p.site_model).step_hours());
    return p;
  }
  const RecordStarts record(p);
  p.steps = record.steps();
  p.paths = record.count() * record.repeats();
  p.precision = Precision::kF64;
  return p;
}

/// Whether the generators, while they work, carry a record's load for so long in any weather.
bool generators_suffice(const Parameters& p, double hours) {
  const double peak =
      p.demand + (p.record_load.empty() ? 0 : p.load_scale * std::ranges::max(p.record_load));
  const double power = p.generator_power.value_or(0) * static_cast<double>(p.generators);
  const double output = p.dispatch == Dispatch::kCycleCharging ? power : peak;
  return power >= peak &&
         p.fuel.value_or(HUGE_VAL) >= (p.fuel_slope * output + p.fuel_intercept) * hours;
}

/// An outage lasts a whole number of steps.
double outage_grain(std::string_view parameter, const Parameters& p) {
  if (parameter != "duration" || p.duration_spread > 0) return 0;
  if (p.process == Process::kReplay || p.site_model.empty()) return p.record_step.value_or(0);
  return SiteModel::decode(p.site_model).step_hours();
}

}  // namespace

SampleDesign outage_design(const Parameters& p) {
  if (p.process == Process::kSite)
    return p.start_hour ? SampleDesign()
                        : SampleDesign{kSpreadGroup, {}, kStartBinnings, kStartHour};
  const double step_hours = p.record_step.value_or(1);
  const Durations durations(p, step_hours);
  Sequence starts = Sequence::of_windows(durations.usual(), step_hours);
  std::size_t rows = p.paths + durations.longest();
  if (has_random_events(p) || !p.months.empty()) {
    const RecordStarts record(p);
    starts.batch *= record.repeats();
    starts.trial *= record.repeats();
    starts.may_lack_a_cause =
        has_random_events(p) &&
        !generators_suffice(p, static_cast<double>(durations.longest()) * step_hours);
    rows = p.months.empty() ? record.count() + durations.longest() : p.record_generation.size();
  }
  // Off grid, a battery's charge recalls the weather of weeks.
  if (p.off_grid) starts.batch *= 4;
  starts.has_every_season = static_cast<double>(rows) * step_hours >= 24 * kNearlyAYear;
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
          .plan = [](const Parameters& p,
                     kernels::Target target) { return plan_outage(p, target, {}); },
          .main_mean = "survival_hours_mean",
          .headline = {"survival_probability", "survival_hours_mean", "energy_needed"},
          .trace = trace_outage,
          .settle = settle_outage,
          .design = outage_design,
          .grain = outage_grain,
          .starts = {outage_start_text, replayed_path_at},
          .plan_for = plan_outage};
}

OutageResult outage(const Parameters& parameters, const Execution& execution) {
  return std::move(run_case(kOutage, parameters, execution).as<OutageResult>());
}

}  // namespace firmwatt
