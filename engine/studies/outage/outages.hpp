// The outages of one case, from a record or from a site's model, ready to run.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <variant>

#include "engine/processes/site/site_tables.hpp"
#include "engine/scheduling/simulation.hpp"
#include "engine/studies/outage/durations.hpp"
#include "engine/studies/outage/record.hpp"
#include "kernels/evaluators/equipment.hpp"
#include "kernels/kernels.hpp"

namespace firmwatt {

/// The study's columns, after the kernel's. Saved runs hold tallies in this order.
enum OutageStudyColumn : std::uint8_t {
  kStartHour = kernels::kOutageColumns,  ///< On the site's clock, since 1970.
  kPlainOutageColumns,
  /// Further equipment adds the kernel's EquipmentColumns. Off grid, this takes the last one's
  /// place.
  kStepIsLost = kernels::kStepsLasted,
  kOutageStudyColumns = kernels::kEquipmentColumns,
};

/// With no --start, a site's outages are spread over its year in groups of so many paths. The
/// groups are independent.
inline constexpr std::size_t kSpreadGroup = 256;

/// Whether the battery has any limit.
inline bool outage_can_fail(const Parameters& p) {
  return p.battery_energy || p.battery_power || p.initial_charge <= p.minimum_charge ||
         !p.record_charge.empty();
}

/// The kernel, its plan, and what that points to.
template <typename T>
struct OutageTables {
  kernels::OutagePlan<T> plan{};
  kernels::FuelPlan<T> generator{};
  kernels::EquipmentPlan<T> equipment{};
  std::vector<T> failed_by{};
  std::unique_ptr<SiteTables<T>> site{};
  std::vector<T> net_load{};
  std::vector<T> wanted{};
  std::vector<T> stocks{};
  decltype(kernels::KernelSet<T>::outage) kernel = nullptr;
  kernels::EquipmentKernel<T> equipment_kernel = nullptr;  ///< Runs in its place, unless null.
};

class Outages {
 public:
  /// Takes settled parameters. Throws InputError if they cannot be used. With `counts_fuel`, it has
  /// all the columns even for plain equipment.
  Outages(const Parameters& p, kernels::Target target, bool counts_fuel = false);
  Outages(const Outages&) = delete;
  Outages& operator=(const Outages&) = delete;
  ~Outages() = default;

  /// Fills the study's columns. The deepest discharge and the largest rest are negated, since
  /// estimate_cover takes deficits. The batch has one path, or starts at a multiple of kMaxLanes.
  void run(kernels::Batch batch, kernels::Columns out, kernels::OutageStep* trace = nullptr) const;
  /// Runs the paths on this thread, and calls hear(path, value), where value(column) reads one of
  /// the path's columns.
  template <typename Hear>
  void for_each_path(kernels::Batch paths, const Hear& hear) const {
    const std::size_t stride = std::min(kBlockPaths, kernels::padded(paths.count));
    std::vector<double> block(kOutageStudyColumns * stride);
    for (std::size_t done = 0; done < paths.count; done += stride) {
      const kernels::Batch batch{paths.seed, paths.first + done,
                                 std::min(stride, paths.count - done)};
      run(batch, {block.data(), stride});
      for (std::size_t i = 0; i < batch.count; ++i)
        hear(batch.first + i, [&](std::size_t column) { return block[column * stride + i]; });
    }
  }

  /// Gives the battery another power, in kW.
  void limit_power(double power);
  /// Gives it another capacity too, in kWh. `p` is what the outages were made from.
  void resize(const Parameters& p, BatterySize size);
  /// The deepest discharge, in kWh, in one outage that lasts the whole record. If the record
  /// `wraps`, the outage starts wherever is worst.
  [[nodiscard]] double whole_record_energy(bool wraps) const;
  /// In seconds since 1970.
  [[nodiscard]] double start_clock(std::uint64_t seed, std::uint64_t path) const;

  /// Empty for a site's model, and the other way round.
  [[nodiscard]] const std::optional<RecordStarts>& record() const { return record_; }
  [[nodiscard]] const std::optional<SiteModel>& model() const { return model_; }
  [[nodiscard]] bool is_spread() const { return model_ && !start_row_; }
  [[nodiscard]] std::size_t columns() const {
    return is_equipped_ ? kOutageStudyColumns : kPlainOutageColumns;
  }
  /// That of the steps for which the load is carried, which end with the outage if that is random.
  [[nodiscard]] std::size_t lasted_column() const {
    return durations().ended().empty() ? std::size_t{kernels::kStepsSurvived}
                                       : std::size_t{kernels::kStepsLasted};
  }
  /// The paths that share each start of a record.
  [[nodiscard]] std::size_t repeats() const { return record_ ? record_->repeats() : 1; }
  /// These two are of the longest outage.
  [[nodiscard]] std::size_t steps() const { return steps_; }
  [[nodiscard]] double hours() const { return hours_; }
  [[nodiscard]] const Durations& durations() const { return durations_.value(); }
  /// Off grid: the last step of the first pass over the record, and then each of the second.
  [[nodiscard]] std::span<const kernels::OutageStep> second_pass() const {
    return std::span(both_passes_).last(record_rows_ + 1);
  }
  [[nodiscard]] double step_hours() const { return step_hours_; }
  /// The units of the columns, in kW and kWh.
  [[nodiscard]] double power_unit() const { return unit_; }
  [[nodiscard]] double energy_unit() const { return unit_ * step_hours_; }
  /// What turns a discharge into the capacity that it takes, with the share that is never drawn.
  [[nodiscard]] double capacity_unit() const { return energy_unit() / usable_share_; }
  [[nodiscard]] double fuel_unit() const { return fuel_unit_; }
  /// The most that one outage can burn.
  [[nodiscard]] double most_fuel() const { return most_fuel_; }
  /// Of a record, in kW.
  [[nodiscard]] double mean_load() const { return mean_load_; }
  /// What turns the energy that the store lacked into kWh of lost load.
  [[nodiscard]] double unserved_unit() const { return energy_unit() * discharge_efficiency_; }
  /// The most that the net load can be, either way, in kW.
  [[nodiscard]] double largest_net_load() const { return largest_; }
  /// The most that the load can be, in kW.
  [[nodiscard]] double peak_load() const { return peak_load_; }
  /// How many outages the record behind a model holds, at one a day at most.
  [[nodiscard]] double separate_outages() const {
    return model_.value().days_of_readings * 24 /
           (static_cast<double>(model_.value().days) / static_cast<double>(start_days_.size())) /
           std::max(static_cast<double>(durations().usual()) * step_hours_, 24.0);
  }
  /// Whether that record can be expected to hold an outage beyond this reliability.
  [[nodiscard]] bool model_confirms(double reliability) const {
    return separate_outages() * (1 - reliability) >= 1;
  }

 private:
  /// These two return the largest net load, either way, in kW.
  double tabulate_record(const Parameters& p, OutageTables<double>& tables);
  template <typename T>
  double tabulate_model(const Parameters& p, OutageTables<T>& tables);
  template <typename T>
  void add_battery(const Parameters& p, OutageTables<T>& tables) const;
  template <typename T>
  void add_generators(const Parameters& p, OutageTables<T>& tables);
  void set_capacity(const Parameters& p, double capacity);
  void run_both_passes();
  void read_second_pass(kernels::Batch batch, kernels::Columns out) const;
  /// Returns the rows that these paths run on, as the kernel numbers them, and writes their hours.
  kernels::Batch piece_of_record(kernels::Batch paths, double* hours) const;
  template <typename T>
  void run_kernel(const OutageTables<T>& tables, kernels::Batch batch, kernels::Columns out,
                  kernels::OutageStep* trace) const;
  /// Counted from the first row of the tables, for the outage's first step.
  [[nodiscard]] std::size_t spread_row(std::uint64_t seed, std::uint64_t path) const;

  std::optional<RecordStarts> record_;
  std::optional<SiteModel> model_;
  std::optional<std::size_t> start_row_;
  std::optional<Durations> durations_;
  std::vector<std::size_t> start_days_;           ///< Of a model, counted from its first day.
  std::vector<kernels::OutageStep> both_passes_;  ///< Empty unless the site is off grid.
  bool is_equipped_;
  std::size_t steps_ = 0;
  double hours_ = 0;
  std::size_t record_rows_ = 0;
  double step_hours_ = 0;
  double unit_ = 1;
  double peak_load_ = 0;
  double largest_ = 0;
  double mean_load_ = 0;
  double fuel_unit_ = 1;
  double most_fuel_ = 0;
  double usable_share_;
  double discharge_efficiency_;
  std::variant<OutageTables<double>, OutageTables<float>> tables_;
};

}  // namespace firmwatt
