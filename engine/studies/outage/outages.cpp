#include "engine/studies/outage/outages.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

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

void check_generator(const Parameters& p) {
  const bool burns = p.fuel_slope > 0 || p.fuel_intercept > 0;
  if (!p.generator_power && (p.fuel || burns))
    throw InputError(
        phrase("--fuel and its rates are a generator's; give its size with --generator-power"));
  if (p.fuel > 0.0 && !burns) {
    throw InputError(phrase(
        "--fuel needs the rate at which it burns; give --fuel-slope, the fuel for each kWh"));
  }
}

/// A power of 2, so that dividing by it rounds nothing.
double unit_for(double largest) {
  if (largest > 1e30)
    throw InputError(phrase("--scale or --load-scale makes a power above 1e30 kW"));
  return std::ldexp(1.0, std::ilogb(std::max(largest, 1e-30)));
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

Outages::Outages(const Parameters& p, kernels::Target target)
    : discharge_efficiency_(p.discharge_efficiency) {
  check_generator(p);
  in_precision(p.precision, [&]<typename T>(T) {
    auto& tables = tables_.emplace<OutageTables<T>>();
    largest_ = p.process == Process::kSite
                   ? tabulate_model(p, tables)
                   : tabulate_record(p, std::get<OutageTables<double>>(tables_));
    tables.plan.generation.steps = steps_;
    tables.kernel = kernels::kernel_set<T>(target).outage;
    add_equipment(p, tables);
  });
  limit_power(p.battery_power.value_or(HUGE_VAL));
}

double Outages::tabulate_record(const Parameters& p, OutageTables<double>& tables) {
  steps_ = record_.emplace(p).steps();
  step_hours_ = record_->step_hours();
  record_rows_ = p.record_generation.size();
  check_load(p, !p.record_load.empty());
  std::vector<double>& net = tables.net_load;
  net.resize(record_rows_ + steps_ + kernels::kMaxLanes);
  double largest = 0;
  for (std::size_t row = 0; row < record_rows_; ++row) {
    const double load = p.demand + (p.record_load.empty() ? 0 : p.load_scale * p.record_load[row]);
    net[row] = load - p.scale * p.record_generation[row];
    largest = std::max(largest, std::abs(net[row]));
    peak_load_ = std::max({peak_load_, load, net[row]});
  }
  unit_ = unit_for(largest);
  for (std::size_t row = 0; row < record_rows_; ++row) net[row] *= 1 / unit_;
  // An outage that wraps runs on into this copy of the record's start.
  for (std::size_t row = 0; row < steps_; ++row) net[record_rows_ + row] = net[row];
  for (const double charge : p.record_charge)
    tables.stocks.push_back(std::min(charge, p.battery_energy.value_or(HUGE_VAL)) / energy_unit());
  if (!tables.stocks.empty()) {
    tables.stocks.resize(net.size());
    tables.plan.stocks = tables.stocks.data();
  }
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
  const double constant = p.demand + p.scale * model.standby();
  peak_load_ = constant + (model.has_load() ? p.load_scale * model.series.back().peak : 0);
  double peak_generation = 0;
  for (std::size_t i = 0; i < model.plants(); ++i)
    peak_generation += p.scale * model.series[i].peak;
  const double largest = std::max(peak_load_, peak_generation);
  unit_ = unit_for(largest);
  std::vector weights(model.plants(), -p.scale / unit_);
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
void Outages::add_equipment(const Parameters& p, OutageTables<T>& tables) const {
  const auto limited = [](double value) { return static_cast<T>(std::min(value, kNoLimit)); };
  const double capacity = p.battery_energy ? *p.battery_energy / energy_unit() : kNoLimit;
  // A loss below this share of the largest net load is rounding.
  const double noise = std::max(1e-9, 4 * kRoundingNoise<T>);
  kernels::OutagePlan<T>& plan = tables.plan;
  plan.capacity = limited(capacity);
  plan.stock = limited(p.initial_charge * capacity);
  plan.charge_efficiency = static_cast<T>(p.charge_efficiency);
  plan.drawn_per_given = static_cast<T>(1 / p.discharge_efficiency);
  plan.slack = static_cast<T>(noise * std::max(largest_ / unit_, 1.0) / p.discharge_efficiency);
  if (!p.generator_power || p.fuel == 0.0) return;
  const double tank = p.fuel.value_or(HUGE_VAL);
  const double per_power = p.fuel_slope * energy_unit() / tank;
  const double idle = p.fuel_intercept * step_hours_ / tank;
  // With no slope it gives all or nothing, and rounding must not cost it its last step.
  tables.generator = {limited(*p.generator_power / unit_), limited(per_power), limited(idle),
                      limited(per_power > 0 ? idle : idle - noise),
                      limited(per_power > 0 ? 1 / per_power : kNoLimit)};
  plan.generator = &tables.generator;
}

void Outages::limit_power(double power) {
  std::visit(
      [&]<typename T>(OutageTables<T>& tables) {
        kernels::OutagePlan<T>& plan = tables.plan;
        plan.power = static_cast<T>(std::min(power / unit_, kNoLimit));
        if (!record_ || plan.generator != nullptr) return;
        tables.wanted = tables.net_load;
        for (T& net : tables.wanted) net = wanted_of_store(plan, net);
        plan.wanted = tables.wanted.data();
      },
      tables_);
}

/// Each group of paths starts at a random row, and at seven more that lie evenly round the year and
/// round the day from there. So every row is as likely as any other, and no group lacks a season.
std::size_t Outages::spread_row(std::uint64_t seed, std::uint64_t path) const {
  using namespace kernels;
  constexpr std::size_t kStarts = kSpreadGroup / kMaxLanes;
  const std::size_t days = model_.value().days;
  const std::size_t per_day = model_.value().steps_per_day;
  const std::uint64_t random =
      split_mix(split_mix(seed + 4 * kGoldenGamma) + path / kSpreadGroup * kGoldenGamma);
  const std::size_t turn = path % kSpreadGroup / kMaxLanes;
  return (random / per_day % days + turn * days / kStarts) % days * per_day +
         (random % per_day + 3 * turn % kStarts * per_day / kStarts) % per_day;
}

double Outages::start_clock(std::uint64_t seed, std::uint64_t path) const {
  if (record_) return record_->clock_of(record_->run_from(path).row);
  const SiteModel& model = model_.value();
  const std::size_t row =
      start_row_ ? *start_row_ : model.first_day * model.steps_per_day + spread_row(seed, path);
  return static_cast<double>(row % model.rows()) * step_hours_ * 3600;
}

template <typename T>
void Outages::run_kernel(const OutageTables<T>& tables, kernels::Batch batch, kernels::Columns out,
                         kernels::OutageStep* trace) const {
  using kernels::kMaxLanes;
  kernels::OutagePlan<T> plan = tables.plan;
  for (std::size_t done = 0; done < batch.count;) {
    kernels::Batch piece{batch.seed, batch.first + done, batch.count - done, batch.shared};
    double* hours = out.data + kStartHour * out.stride + done;
    // The kernel stores whole vectors, so a piece that starts within one goes by way of a copy.
    const std::size_t into_vector = done % kMaxLanes;
    if (into_vector > 0 || is_spread())
      piece.count = std::min(piece.count, kMaxLanes - into_vector);
    if (record_) {
      const RecordStarts::Run run = record_->run_from(piece.first);
      piece = {batch.seed, run.row, std::min(piece.count, run.count)};
      record_->write_hours(run.row, {hours, piece.count});
    } else {
      if (is_spread()) plan.generation.first_row = spread_row(batch.seed, piece.first);
      std::fill_n(hours, piece.count, start_clock(batch.seed, piece.first) / 3600);
    }
    if (into_vector == 0) {
      tables.kernel(plan, piece, {out.data + done, out.stride}, trace);
    } else {
      std::array<double, kernels::kOutageColumns * kMaxLanes> lanes{};
      tables.kernel(plan, piece, {lanes.data(), kMaxLanes}, nullptr);
      for (std::size_t column = 0; column < kernels::kOutageColumns; ++column)
        std::copy_n(&lanes[column * kMaxLanes], piece.count, out.data + column * out.stride + done);
    }
    done += piece.count;
  }
}

void Outages::run(kernels::Batch batch, kernels::Columns out, kernels::OutageStep* trace) const {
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
    return lanes[kernels::kDeepestDischarge * kernels::kMaxLanes] * energy_unit();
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
