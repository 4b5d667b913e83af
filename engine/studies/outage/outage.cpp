// The outage: how long a site carries its load without the grid, and what battery that takes.
#include "engine/studies/outage/outage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <memory>

#include "engine/runs/campaign.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/studies/interval_checks.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

/// A site's figures by month and by hour come from its first so many paths.
constexpr std::uint64_t kPathsByTime = 1 << 17;

Figures outage_figures(const Parameters& /*p*/) {
  using Result = OutageResult;
  using Hours = OutageResult::SurvivalHours;
  const auto group = [](std::string_view number) -> Figures {
    return {{"name", "", "", &OutageGroup::name},
            {number, "", "", &OutageGroup::number},
            {"starts", "", "", &OutageGroup::starts},
            {"survival_hours", "", "h", &OutageGroup::survival_hours},
            {"survival_probability", "", "", &OutageGroup::survival_probability}};
  };
  // Which items these lists have depends on the record, so no flag can name one beforehand.
  const auto unnamed = [] { return std::vector<std::string>(); };
  // clang-format off
  return {
      {"starts", "", "", &Result::starts},
      {"starts_left_out", "", "", &Result::starts_left_out},
      {"survival_probability", "chance of surviving {duration} h", "", &Result::survival_probability},
      part("survival_hours", &Result::survival_hours, {
          {"mean", "mean time survived", "h", &Hours::mean},
          {"min", "", "h", &Hours::min},
          {"max", "", "h", &Hours::max}}),
      {"unserved_energy", "mean unserved energy", "kWh", &Result::unserved_energy},
      {"energy_needed", "energy for {reliability}", "kWh", &Result::energy_needed},
      {"power_needed", "power for {reliability}", "kW", &Result::power_needed},
      {"whole_record_energy_needed", "", "kWh", &Result::whole_record_energy_needed},
      {"worst_path", "", "", &Result::worst_path},
      part("worst_starts", &Result::worst_starts, {
          {"time", "", "", &OutageStart::time},
          {"path", "", "", &OutageStart::path},
          {"survival_hours", "", "h", &OutageStart::survival_hours},
          {"unserved_energy", "", "kWh", &OutageStart::unserved_energy},
          {"energy_needed", "", "kWh", &OutageStart::energy_needed}}),
      part("by_month", &Result::by_month, group("month"), true, unnamed),
      part("by_hour", &Result::by_hour, group("hour"), true, unnamed),
      part("survival", &Result::survival, {
          {"hours", "", "h", &SurvivalPoint::hours},
          {"", "", "", &SurvivalPoint::estimate}}, true, unnamed)};
  // clang-format on
}

std::vector<SurvivalPoint> tallied_curve(const Outages& outages, const Tally& codes) {
  const std::vector<Sketch::Bin> bins = codes.bins();
  const std::uint64_t paths = codes.count();
  const auto share = [&](std::uint64_t failed, double design_effect) -> Estimate {
    if (!outages.can_fail()) return {1.0, 0.0, {1.0, 1.0}};
    if (codes.is_half_sample())
      return {static_cast<double>(paths - failed) / static_cast<double>(paths)};
    return estimate_probability(paths - failed, paths, design_effect);
  };
  // While no path has failed, the evidence is as weak as if all had.
  Estimate lasting = share(0, bins.back().design_effect);
  std::vector<SurvivalPoint> curve;
  auto bin = bins.begin();
  for (std::uint64_t step = 1; step <= outages.steps(); ++step) {
    if (bin != bins.end() && steps_of_code((bin->low + bin->high) / 2) < step) {
      lasting = share(bin->cumulative, bin->design_effect);
      ++bin;
    }
    curve.push_back({static_cast<double>(step) * outages.step_hours(), lasting});
  }
  return curve;
}

/// The figures of a site's model, or the bare values of half of a replay's starts.
void summarise_tallies(const Parameters& p, const Outages& outages, std::span<const Tally> tallies,
                       OutageResult& result) {
  const auto steps = static_cast<double>(outages.can_fail() ? outages.steps() : 0);
  const Tally& lacked = tallies[kernels::kEnergyLacked];
  const Tally& deepest = tallies[kernels::kDeepestDischarge];
  const double unit = unserved_unit(p, outages);
  result.survival_hours.mean = scaled(
      estimate_bounded_mean(tallies[kernels::kStepsSurvived], 0, steps), outages.step_hours());
  result.survival = tallied_curve(outages, tallies[kSurvivalCode]);
  result.survival_probability = result.survival.back().estimate;
  result.unserved_energy = scaled(
      estimate_bounded_mean(lacked, 0, outages.peak_load() * steps * outages.step_hours() / unit),
      unit);
  result.energy_needed = estimate_cover(deepest.bins(), outages.energy_unit(), p.reliability, true);
  result.power_needed = estimate_cover(tallies[kernels::kLargestRest].bins(), outages.power_unit(),
                                       p.reliability, true);
  // No further path could ask for more than the model's greatest load.
  for (const auto& [size, most] :
       {std::pair{&result.power_needed, outages.peak_load()},
        {&result.energy_needed, outages.peak_load() * p.duration / p.discharge_efficiency}}) {
    if (size->ci95[1] || size->value < most * (1 - 2e-3)) continue;
    size->ci95[1] = std::max(most, size->value.value());
    size->std_error = (*size->ci95[1] - size->ci95[0].value()) / (2 * kZ95);
  }
  result.worst_path = lacked.max().value > 0 ? lacked.max().path : deepest.min().path;
}

void check_model_figures(const Parameters& p, const Outages& outages,
                         std::span<const Tally> tallies, Marks& marks, OutageResult& result) {
  constexpr std::uint64_t kFewestSpread = 32 * kSpreadGroup;
  const LogLaw law(p);
  IntervalChecks checks(p, law, result.starts);
  if (outages.is_spread() && result.starts < kFewestSpread) {
    const Doubt doubt{"paths share their times of start, and these have too few different ones",
                      kFewestSpread};
    for (const auto& [figure, name] : {std::pair{&result.energy_needed, "energy_needed"},
                                       {&result.power_needed, "power_needed"},
                                       {&result.survival_hours.mean, "survival_hours_mean"},
                                       {&result.survival_probability, "survival_probability"},
                                       {&result.unserved_energy, "unserved_energy"}})
      checks.marks.mark(*figure, name, doubt);
    for (SurvivalPoint& point : result.survival)
      checks.marks.mark(point.estimate, "survival", doubt);
  }
  if (outages.can_fail()) {
    checks.moment(result.survival_hours.mean, "survival_hours_mean",
                  tallies[kernels::kStepsSurvived], Order::kMean);
    checks.moment(result.unserved_energy, "unserved_energy", tallies[kernels::kEnergyLacked],
                  Order::kMean);
  }
  checks.cover(result.energy_needed, "energy_needed");
  checks.cover(result.power_needed, "power_needed");
  marks = std::move(checks.marks);
}

void warn_of_evidence(const Parameters& p, const Outages& outages, OutageResult& result) {
  std::vector<std::string>& warnings = result.warnings;
  if (const std::optional<SiteModel>& model = outages.model()) {
    const double separate = model->days_of_readings * 24 / std::max(p.duration, 24.0);
    if (separate * (1 - p.reliability) >= 1) return;
    warnings.push_back(fmt::format(
        "the model rests on {:.0f} days of readings, which hold about {:.0f} separate outages and "
        "cannot confirm a reliability of {:.10g}%; the sizes for it are an extrapolation",
        model->days_of_readings, separate, 100 * p.reliability));
    return;
  }
  const double days =
      static_cast<double>(outages.record().value().span()) * outages.step_hours() / 24;
  if (p.wrap && std::abs(days - std::round(days)) > 1e-6) {
    warnings.push_back(fmt::format(
        "--wrap joins two different times of day, as the record is {:.4g} days long", days));
  }
  const double hours_with_rows = std::floor(24 / std::max(outages.step_hours(), 1.0));
  if (result.starts_left_out > 0U && static_cast<double>(result.by_hour.size()) < hours_with_rows) {
    warnings.push_back(fmt::format(
        "for its gaps, the record has starts in only {} of the day's hours, and the figures hold "
        "for those alone; give --gaps zero if the logger stops at night",
        result.by_hour.size()));
  }
  if (!p.record_charge.empty() && p.initial_charge != 1)
    warnings.emplace_back("with --charge-column, --initial-charge has no effect");
  if (p.battery_energy && !p.record_charge.empty() &&
      std::ranges::max(p.record_charge) > *p.battery_energy * (1 + 1e-3))
    warnings.emplace_back("the measured charge passes --battery-energy, and is cut to that");
}

/// What the threads of one case share.
struct OutageWork {
  OutageWork(const Parameters& parameters, kernels::Target target)
      : p(parameters),
        outages(p, target),
        kept(outages, p.seed,
             outages.record() ? p.paths
                              : std::min(p.paths, outages.is_spread() ? kPathsByTime : 0)) {}

  OutageResult summarise(std::span<const Tally> tallies) {
    const Tally& survived = tallies[kernels::kStepsSurvived];
    OutageResult result{.starts = survived.count(),
                        .survival_hours = {{},
                                           survived.min().value * outages.step_hours(),
                                           survived.max().value * outages.step_hours()}};
    if (!outages.record() || survived.is_half_sample())
      summarise_tallies(p, outages, tallies, result);
    if (survived.is_half_sample()) return result;
    const std::size_t paths = std::min<std::size_t>(kept.count(), result.starts);
    kept.complete(paths);
    Marks marks;
    if (outages.record()) {
      summarise_replay(p, outages, kept, marks, result);
    } else {
      check_model_figures(p, outages, tallies, marks, result);
      if (paths > 0)
        summarise_by_time(outages, kept, paths, {kSpreadGroup, kernels::kMaxLanes}, marks, result);
    }
    marks.append_warnings(result.warnings);
    warn_of_evidence(p, outages, result);
    warn_of_process(p, result.warnings);
    return result;
  }

  Parameters p;
  Outages outages;
  KeptPaths kept;
};

Plan plan_outage(const Parameters& p, kernels::Target target) {
  const auto work = std::make_shared<OutageWork>(p, target);
  const Outages& outages = work->outages;
  std::vector<TallySpec> columns(kOutageStudyColumns,
                                 {.group = outages.is_spread() ? kSpreadGroup : 1});
  columns[kernels::kDeepestDischarge].quantiles = true;
  columns[kernels::kLargestRest].quantiles = true;
  columns[kSurvivalCode].quantiles = true;
  std::vector<PathColumn> figures{
      {"start_hour", kStartHour},
      {"survival_hours", kernels::kStepsSurvived, outages.step_hours()},
      {"unserved_energy", kernels::kEnergyLacked, unserved_unit(p, outages)},
      {"energy_needed", kernels::kDeepestDischarge, -outages.energy_unit()},
      {"power_needed", kernels::kLargestRest, -outages.power_unit()}};
  return {
      {columns, 0,
       [work](kernels::Batch batch, kernels::Columns out, void*) { work->kept.run(batch, out); }},
      [work](std::span<const Tally> tallies) { return work->summarise(tallies); },
      [figures = std::move(figures)] { return figures; }};
}

/// A replay has a path for each start of its record, and no draws whose rounding could be traded
/// for speed.
Parameters settle_outage(Parameters p) {
  if (p.process == Process::kGbm)
    p.process = p.site_model.empty() ? Process::kReplay : Process::kSite;
  if (p.process != Process::kReplay && p.process != Process::kSite) refuse_outage_process(p);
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

/// The sizes that a battery needs do not depend on the capacity that it has.
void forget_unused_by_outage(std::string_view figure, Parameters& p) {
  if (!figure.ends_with("_needed")) return;
  p.battery_energy.reset();
  p.initial_charge = 1;
  if (figure == "power_needed") p.battery_power.reset();
}

std::uint64_t dependent_outages(const Parameters& p) {
  if (p.process == Process::kSite) return p.start_hour ? 1 : kSpreadGroup;
  return std::bit_ceil(Dependence::of_windows(p.steps, p.record_step.value()).batch);
}

}  // namespace

void refuse_outage_process(const Parameters& p) {
  throw InputError(fmt::format(
      "--process {} has no nights or calms, so it cannot size a battery; give replay or site",
      text_of(p, "process")));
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
          .figures = outage_figures,
          .plan = plan_outage,
          .main_mean = "survival_hours_mean",
          .headline = {"survival_probability", "survival_hours_mean", "energy_needed"},
          .trace = trace_outage,
          .forget_reading = [](Parameters& p) { p.reliability = 0; },
          .wanted_high = {"survival", "by_month", "by_hour"},
          .settle = settle_outage,
          .dependent_paths = dependent_outages,
          .forget_unused = forget_unused_by_outage,
          .grain = outage_grain};
}

OutageResult outage(const Parameters& parameters, const Execution& execution) {
  return std::move(run_case(kOutage, parameters, execution).as<OutageResult>());
}

}  // namespace firmwatt
