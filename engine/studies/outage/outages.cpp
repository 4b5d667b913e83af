#include "engine/studies/outage/outages.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "engine/parameters/equipment.hpp"
#include "engine/parameters/precision.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "kernels/random/splitmix.hpp"

namespace firmwatt {
namespace {

/// In the kernel's units, in which no net load is above 2.
constexpr double kNoLimit = 1e30;

void check_load(const Parameters& p, bool is_measured) {
  if (is_measured && p.load_scale > 0 && p.demand > 0) {
    throw InputError(phrase(
        "--demand is {:g} kW, but a measured load is given too; keep one, and resize a measured "
        "load with --load-scale",
        p.demand));
  }
  if (!is_measured && p.load_scale != 1)
    throw InputError(
        phrase("--load-scale resizes a measured load, and there is none; change --demand"));
  if (!is_measured && p.demand == 0)
    throw InputError(phrase("outage needs a load; give --demand above 0, or --load-column NAME"));
}

void check_equipment(const Parameters& p) {
  if (!p.generator_power && (p.fuel || burns_fuel(p)))
    throw InputError(
        phrase("--fuel and its rates are a generator's; give its size with --generator-power"));
  if (p.fuel > 0.0 && !burns_fuel(p)) {
    throw InputError(phrase(
        "--fuel needs the rate at which it burns; give --fuel-slope, the fuel for each kWh"));
  }
  if (p.initial_charge < p.minimum_charge && p.record_charge.empty() && !p.off_grid) {
    throw InputError(phrase("--initial-charge is {:g}, which is below the --minimum-charge of {:g}",
                            p.initial_charge, p.minimum_charge));
  }
}

template <typename T>
T limited(double value) {
  return static_cast<T>(std::min(value, kNoLimit));
}

/// A loss below this share of the largest net load is rounding.
template <typename T>
constexpr double kLossNoise = std::max(1e-9, 4 * kRoundingNoise<T>);

/// Each value so many times running, with room at the end for a block's walk.
std::vector<double> with_copies(std::vector<double> values, std::size_t copies) {
  if (copies == 1) return values;
  std::vector<double> copied(values.size() * copies + kBlockPaths);
  for (std::size_t row = 0; row < values.size(); ++row)
    std::fill_n(&copied[row * copies], copies, values[row]);
  return copied;
}

/// A power of 2, so that dividing by it rounds nothing.
double unit_for(double largest) {
  if (largest > 1e30)
    throw InputError(phrase("--scale or --load-scale makes a power above 1e30 kW"));
  return std::ldexp(1.0, std::ilogb(std::max(largest, 1e-30)));
}

/// The days of a model, from its first, on which an outage may start.
std::vector<std::size_t> start_days(const Parameters& p, const SiteModel& model) {
  if (p.start_hour && !p.months.empty())
    throw InputError(phrase("--start and --months both say when outages start; keep one"));
  const std::bitset<12> months = start_months(p);
  std::vector<std::size_t> days;
  for (std::size_t day = 0; day < model.days; ++day) {
    if (months[month_of_day((model.first_day + day) % kDaysInYear)]) days.push_back(day);
  }
  if (days.empty()) throw InputError(phrase("--months: the model's record has no day in them"));
  return days;
}

/// What a net load takes from the store, which is negative for a surplus.
template <typename T>
T wanted_of_store(const kernels::OutagePlan<T>& plan, T net) {
  return std::max(net * plan.drawn_per_given, std::max(net, -plan.power) * plan.charge_efficiency);
}

/// The row at which the stretch begins that would charge an unlimited store the most, by Kadane's
/// method. A generator counts only if it never runs dry.
std::size_t start_of_best_stretch(const kernels::OutagePlan<double>& plan,
                                  std::span<const double> net) {
  const kernels::FuelPlan<double>* generator = plan.generator;
  const bool is_endless =
      generator != nullptr && generator->burn_per_power + generator->idle_burn == 0;
  std::size_t best = 0;
  double least = 0;
  double sum = 0;
  for (std::size_t row = 0, start = 0; row < net.size(); ++row) {
    sum += wanted_of_store(plan,
                           net[row] - std::clamp(net[row], 0.0, is_endless ? generator->power : 0));
    if (sum < least) best = start;
    least = std::min(least, sum);
    if (sum >= 0) start = row + 1;
    sum = std::min(sum, 0.0);
  }
  return best;
}

}  // namespace

Outages::Outages(const Parameters& p, kernels::Target target, bool counts_fuel)
    : is_equipped_(counts_fuel || has_further_equipment(p)),
      usable_share_(1 - p.minimum_charge),
      discharge_efficiency_(p.discharge_efficiency) {
  check_equipment(p);
  in_precision(p.precision, [&]<typename T>(T) {
    auto& tables = tables_.emplace<OutageTables<T>>();
    largest_ = p.process == Process::kSite
                   ? tabulate_model(p, tables)
                   : tabulate_record(p, std::get<OutageTables<double>>(tables_));
    tables.plan.generation.steps = steps_;
    tables.kernel = kernels::kernel_set<T>(target).outage;
    if (is_equipped_) tables.equipment_kernel = kernels::equipment_kernel<T>(target);
    tables.equipment.ended = durations_.emplace(p, step_hours_).ended();
    add_battery(p, tables);
    add_generators(p, tables);
  });
  hours_ = has_random_durations(p) || p.off_grid ? static_cast<double>(steps_) * step_hours_
                                                 : p.duration;
  if (p.off_grid) both_passes_.resize(2 * record_rows_);
  resize(p, {p.battery_energy.value_or(HUGE_VAL), p.battery_power.value_or(HUGE_VAL)});
}

double Outages::tabulate_record(const Parameters& p, OutageTables<double>& tables) {
  steps_ = record_.emplace(p).steps();
  step_hours_ = record_->step_hours();
  record_rows_ = p.record_generation.size();
  check_load(p, !p.record_load.empty());
  std::vector<double>& net = tables.net_load;
  const std::size_t rows_again = p.off_grid ? record_rows_ : steps_;
  net.resize(record_rows_ + rows_again + kernels::kMaxLanes);
  double largest = 0;
  for (std::size_t row = 0; row < record_rows_; ++row) {
    const double load = p.demand + (p.record_load.empty() ? 0 : p.load_scale * p.record_load[row]);
    net[row] = load - p.scale * generation_in_row(p, row);
    mean_load_ += std::max(load, 0.0) / static_cast<double>(record_rows_);
    largest = std::max(largest, std::abs(net[row]));
    peak_load_ = std::max({peak_load_, load, net[row]});
  }
  unit_ = unit_for(largest);
  for (std::size_t row = 0; row < record_rows_; ++row) net[row] *= 1 / unit_;
  // An outage that wraps runs on into this copy of the record's start.
  for (std::size_t row = 0; row < rows_again; ++row) net[record_rows_ + row] = net[row];
  tables.equipment.repeats = record_->repeats();
  net = with_copies(std::move(net), tables.equipment.copies_of_row());
  kernels::GenerationPlan<double>& generation = tables.plan.generation;
  generation.motion = kernels::Motion::kRecorded;
  generation.trend = generation.record = net.data();
  return largest;
}

template <typename T>
double Outages::tabulate_model(const Parameters& p, OutageTables<T>& tables) {
  const SiteModel& model = model_.emplace(SiteModel::decode(p.site_model));
  step_hours_ = model.step_hours();
  steps_ = outage_steps(p, step_hours_);
  check_load(p, model.has_load());
  if (p.start_hour) start_row_ = model.row_at(*p.start_hour);
  if (!p.start_hour && !p.site_weather.empty())
    throw InputError(phrase("site_weather is that of one time; give --start too"));
  check_column_scales(p, model.plants());
  start_days_ = start_days(p, model);
  double standby = p.column_scales.empty() ? model.standby() : 0;
  double peak_generation = 0;
  std::vector weights(model.plants(), p.scale);
  for (std::size_t i = 0; i < model.plants(); ++i) {
    if (!p.column_scales.empty()) {
      weights[i] *= p.column_scales[i];
      standby += p.column_scales[i] * model.series[i].standby;
    }
    peak_generation += weights[i] * model.series[i].peak;
  }
  const double constant = p.demand + p.scale * standby;
  peak_load_ = constant + (model.has_load() ? p.load_scale * model.series.back().peak : 0);
  const double largest = std::max(peak_load_, peak_generation);
  unit_ = unit_for(largest);
  for (double& weight : weights) weight /= -unit_;
  if (model.has_load()) weights.push_back(p.load_scale / unit_);
  // Grid point 0 is the step before the outage, which is the last that can have been read.
  const std::size_t before =
      start_row_.value_or(model.first_day * model.steps_per_day) + model.rows() - 1;
  const std::size_t starts = start_row_ ? 0 : model.days * model.steps_per_day;
  tables.site = std::make_unique<SiteTables<T>>(
      model, weights, Weather(model, p.site_weather, before), before, starts + steps_);
  tables.site->plan.constant = static_cast<T>(constant / unit_);
  kernels::GenerationPlan<T>& generation = tables.plan.generation;
  generation.motion = kernels::Motion::kWeather;
  generation.site = &tables.site->plan;
  generation.trend = &tables.site->plan.first_power;
  return largest;
}

template <typename T>
void Outages::add_battery(const Parameters& p, OutageTables<T>& tables) const {
  kernels::OutagePlan<T>& plan = tables.plan;
  plan.charge_efficiency = static_cast<T>(p.charge_efficiency);
  plan.drawn_per_given = static_cast<T>(1 / p.discharge_efficiency);
  plan.slack =
      static_cast<T>(kLossNoise<T> * std::max(largest_ / unit_, 1.0) / p.discharge_efficiency);
}

template <typename T>
void Outages::add_generators(const Parameters& p, OutageTables<T>& tables) {
  const double tank = p.off_grid ? HUGE_VAL : p.fuel.value_or(HUGE_VAL);
  if (!p.generator_power || tank == 0) return;
  const double power = *p.generator_power * static_cast<double>(p.generators);
  most_fuel_ = power == 0 ? 0
                          : std::min(tank, (p.fuel_slope * power + p.fuel_intercept) * step_hours_ *
                                               static_cast<double>(steps_));
  // Fuel is counted in tanks, or else in what a usual step burns.
  const double usual = p.fuel_slope * energy_unit() + p.fuel_intercept * step_hours_;
  const bool has_tank = std::isfinite(tank);
  fuel_unit_ = has_tank ? tank : usual > 0 ? usual : 1;
  const double per_power = p.fuel_slope * energy_unit() / tank;
  const double idle = p.fuel_intercept * step_hours_ / tank;
  // With no slope it gives all or nothing, and rounding must not cost it its last step.
  const double least_fuel = per_power > 0 ? idle : idle - kLossNoise<T>;
  tables.generator = {limited<T>(power / unit_), limited<T>(per_power), limited<T>(idle),
                      limited<T>(least_fuel), limited<T>(per_power > 0 ? 1 / per_power : kNoLimit)};
  tables.plan.generator = &tables.generator;

  kernels::EquipmentPlan<T>& equipment = tables.equipment;
  static_assert(static_cast<int>(Dispatch::kCycleCharging) ==
                static_cast<int>(kernels::DispatchRule::kCycleCharging));
  equipment.rule = static_cast<kernels::DispatchRule>(p.dispatch);
  equipment.generators = p.generators;
  equipment.power = limited<T>(*p.generator_power / unit_);
  equipment.burn_per_power = limited<T>(p.fuel_slope * energy_unit() / fuel_unit_);
  equipment.idle_burn = limited<T>(p.fuel_intercept * step_hours_ / fuel_unit_);
  equipment.has_tank = has_tank;
  equipment.spare_fuel = 1 - tables.generator.least_fuel;
  equipment.power_per_fuel = tables.generator.power_per_fuel;
  if (!has_failures(p)) return;
  const double per_step = std::min(step_hours_ / p.mttf.value_or(HUGE_VAL), 1.0);
  double failed = p.start_failure.value_or(0);
  while (tables.failed_by.size() < steps_) {
    failed += (1 - failed) * per_step;
    // A draw can round up to 1, and a certain failure must pass that too.
    tables.failed_by.push_back(static_cast<T>(failed < 1 ? failed : 2));
  }
  equipment.failed_by = tables.failed_by.data();
}

/// The kernels see only what lies above the minimum charge.
void Outages::set_capacity(const Parameters& p, double capacity) {
  const bool is_limited = std::isfinite(capacity);
  const double whole = is_limited ? capacity / energy_unit() : kNoLimit;
  const double floor = is_limited ? p.minimum_charge * capacity : 0;
  std::visit(
      [&]<typename T>(OutageTables<T>& tables) {
        tables.plan.capacity = limited<T>(usable_share_ * whole);
        tables.plan.stock =
            limited<T>(((p.off_grid ? 1 : p.initial_charge) - p.minimum_charge) * whole);
      },
      tables_);
  if (!record_ || p.record_charge.empty() || p.off_grid) return;
  auto& tables = std::get<OutageTables<double>>(tables_);
  std::vector<double> stocks(record_rows_ + kernels::kMaxLanes);
  for (std::size_t row = 0; row < record_rows_; ++row)
    stocks[row] = std::max(std::min(p.record_charge[row], capacity) - floor, 0.0) / energy_unit();
  tables.stocks = with_copies(std::move(stocks), tables.equipment.copies_of_row());
  tables.plan.stocks = tables.stocks.data();
}

void Outages::resize(const Parameters& p, BatterySize size) {
  set_capacity(p, size.battery_energy);
  limit_power(size.battery_power);
}

void Outages::limit_power(double power) {
  std::visit(
      [&]<typename T>(OutageTables<T>& tables) {
        kernels::OutagePlan<T>& plan = tables.plan;
        plan.power = static_cast<T>(std::min(power / unit_, kNoLimit));
        if (!record_ || plan.generator != nullptr || is_equipped_) return;
        tables.wanted = tables.net_load;
        for (T& net : tables.wanted) net = wanted_of_store(plan, net);
        plan.wanted = tables.wanted.data();
      },
      tables_);
  if (!both_passes_.empty()) run_both_passes();
}

void Outages::run_both_passes() {
  const auto& tables = std::get<OutageTables<double>>(tables_);
  kernels::OutagePlan<double> plan = tables.plan;
  plan.generation.steps = both_passes_.size();
  std::array<double, kOutageStudyColumns * kernels::kMaxLanes> lanes{};
  tables.equipment_kernel(plan, tables.equipment, {0, 0, 1}, {lanes.data(), kernels::kMaxLanes},
                          both_passes_.data());
  for (kernels::OutageStep& step : both_passes_) {
    if (step.lacked < plan.slack) step.lacked = 0;
  }
}

void Outages::read_second_pass(kernels::Batch batch, kernels::Columns out) const {
  const std::span<const kernels::OutageStep> steps = second_pass();
  for (std::size_t i = 0; i < batch.count; ++i) {
    const std::size_t row = std::min<std::size_t>(batch.first + i, record_rows_ - 1);
    const kernels::OutageStep& step = steps[row + 1];
    const auto value = [&](std::size_t column) -> double& {
      return out.data[column * out.stride + i];
    };
    value(kStepIsLost) = step.lacked > 0 ? 1 : 0;
    value(kernels::kStepsSurvived) = 1 - value(kStepIsLost);
    value(kernels::kDeepestDischarge) = value(kernels::kLargestRest) = 0;
    value(kernels::kEnergyLacked) = step.lacked;
    value(kStartHour) = record_.value().clock_of(row) / 3600;
    value(kernels::kFuelBurnt) = step.fuel - steps[row].fuel;
  }
}

/// Each group of paths starts at a random row, and at seven more that lie evenly round the year and
/// round the day from there. So every row is as likely as any other, and no group lacks a season.
std::size_t Outages::spread_row(std::uint64_t seed, std::uint64_t path) const {
  using namespace kernels;
  constexpr std::size_t kStarts = kSpreadGroup / kMaxLanes;
  const std::size_t days = start_days_.size();
  const std::size_t per_day = model_.value().steps_per_day;
  const std::uint64_t random =
      split_mix(split_mix(seed + 4 * kGoldenGamma) + path / kSpreadGroup * kGoldenGamma);
  const std::size_t turn = path % kSpreadGroup / kMaxLanes;
  return start_days_[(random / per_day % days + turn * days / kStarts) % days] * per_day +
         (random % per_day + 3 * turn % kStarts * per_day / kStarts) % per_day;
}

double Outages::start_clock(std::uint64_t seed, std::uint64_t path) const {
  if (record_) return record_->clock_of(record_->run_from(path / repeats()).row);
  const SiteModel& model = model_.value();
  const std::size_t row =
      start_row_ ? *start_row_ : model.first_day * model.steps_per_day + spread_row(seed, path);
  return static_cast<double>(row % model.rows()) * step_hours_ * 3600;
}

kernels::Batch Outages::piece_of_record(kernels::Batch paths, double* hours) const {
  const RecordStarts& record = record_.value();
  const std::size_t repeats = record.repeats();
  const std::size_t repeat = paths.first % repeats;
  const RecordStarts::Run run = record.run_from(paths.first / repeats);
  const std::size_t count = std::min(paths.count, run.count * repeats - repeat);
  if (repeats == 1) record.write_hours(run.row, {hours, count});
  for (std::size_t done = 0, row = run.row; repeats > 1 && done < count; ++row) {
    const std::size_t end = std::min(count, (row - run.row + 1) * repeats - repeat);
    std::fill(hours + done, hours + end, record.clock_of(row) / 3600);
    done = end;
  }
  return {paths.seed, run.row * repeats + repeat, count};
}

template <typename T>
void Outages::run_kernel(const OutageTables<T>& tables, kernels::Batch batch, kernels::Columns out,
                         kernels::OutageStep* trace) const {
  using kernels::kMaxLanes;
  kernels::OutagePlan<T> plan = tables.plan;
  const auto kernel = [&](kernels::Batch paths, kernels::Columns columns,
                          kernels::OutageStep* steps) {
    is_equipped_ ? tables.equipment_kernel(plan, tables.equipment, paths, columns, steps)
                 : tables.kernel(plan, paths, columns, steps);
  };
  for (std::size_t done = 0; done < batch.count;) {
    kernels::Batch piece{batch.seed, batch.first + done, batch.count - done, batch.shared};
    double* hours = out.data + kStartHour * out.stride + done;
    // The kernel stores whole vectors, so a piece that starts within one goes by way of a copy.
    const std::size_t into_vector = done % kMaxLanes;
    if (into_vector > 0 || is_spread())
      piece.count = std::min(piece.count, kMaxLanes - into_vector);
    if (record_) {
      piece = piece_of_record(piece, hours);
    } else {
      if (is_spread()) plan.generation.first_row = spread_row(batch.seed, piece.first);
      std::fill_n(hours, piece.count, start_clock(batch.seed, piece.first) / 3600);
    }
    if (into_vector == 0) {
      kernel(piece, {out.data + done, out.stride}, trace);
    } else {
      std::array<double, kOutageStudyColumns * kMaxLanes> lanes{};
      kernel(piece, {lanes.data(), kMaxLanes}, nullptr);
      for (std::size_t column = 0; column < columns(); ++column) {
        if (column == kStartHour) continue;
        std::copy_n(&lanes[column * kMaxLanes], piece.count, out.data + column * out.stride + done);
      }
    }
    done += piece.count;
  }
}

void Outages::run(kernels::Batch batch, kernels::Columns out, kernels::OutageStep* trace) const {
  if (!both_passes_.empty()) return read_second_pass(batch, out);
  std::visit([&](const auto& tables) { run_kernel(tables, batch, out, trace); }, tables_);
  const auto column = [&](std::size_t index) { return out.data + index * out.stride; };
  for (std::size_t i = 0; i < batch.count; ++i) {
    column(kernels::kDeepestDischarge)[i] *= -1;
    column(kernels::kLargestRest)[i] *= -1;
  }
}

double Outages::whole_record_energy(bool wraps) const {
  const auto& tables = std::get<OutageTables<double>>(tables_);
  kernels::OutagePlan<double> plan = tables.plan;
  plan.generation.steps = record_rows_;
  const auto deepest = [&] {
    std::array<double, kernels::kOutageColumns * kernels::kMaxLanes> lanes{};
    tables.kernel(plan, {0, 0, 1}, {lanes.data(), kernels::kMaxLanes}, nullptr);
    return lanes[kernels::kDeepestDischarge * kernels::kMaxLanes] * capacity_unit();
  };
  const double from_first_row = deepest();
  if (!wraps) return from_first_row;
  // A worse stretch could run over the join. It is then all that the best stretch leaves.
  std::vector<double> turned = tables.net_load;
  const std::span<double> rows(turned.data(), record_rows_);
  std::rotate(rows.data(), &rows[start_of_best_stretch(plan, rows)], rows.data() + rows.size());
  plan.generation.trend = plan.generation.record = turned.data();
  plan.wanted = nullptr;
  return std::max(from_first_row, deepest());
}

}  // namespace firmwatt
