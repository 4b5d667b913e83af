#include "commands/flags/site_flags.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <filesystem>
#include <span>

#include "analysis/site/fitted_site.hpp"
#include "analysis/site/resampled_site.hpp"
#include "analysis/sweep/cases/listed_cases.hpp"
#include "commands/flags/case_flags.hpp"
#include "commands/flags/refit_flags.hpp"
#include "commands/flags/site_files.hpp"
#include "commands/flags/table_flags.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/process.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/time/dates.hpp"
#include "io/series/time/stamp.hpp"
#include "io/table/cells.hpp"
#include "io/table/durations.hpp"

namespace firmwatt {
namespace {

struct TypedTime {
  double clock;
  Dates dates;
  bool has_offset = false;  ///< From UTC. `clock` leaves it out.
};

/// A date with or without its year, or else hours from the start.
TypedTime parse_typed_time(const std::string& text, std::string_view flag) {
  const std::string_view number = trim_cell(std::string_view(text).substr(0, text.find('h')));
  if (const auto hours = parse_cell_number(number, DecimalMark::kPoint);
      hours >= 0.0 && hours < 1e7)
    return {*hours * kSecondsPerHour, Dates::kNone};
  for (const Dates dates : {Dates::kFull, Dates::kYearless}) {
    const auto stamp = parse_stamp(dates == Dates::kFull ? text : "2000-" + text);
    if (!stamp || stamp->date.form != WrittenDate::kYearFirst) continue;
    const auto [year, month, day] = stamp->date.fields;
    if (year == 0 || month > 12 || day > 31) continue;
    const date::year_month_day today = date::year(year) / month / day;
    if (today.ok())
      return {day_number(today) * kSecondsPerDay + stamp->seconds.value_or(0), dates,
              stamp->offset.has_value()};
  }
  throw InputError(fmt::format(
      "{}: {} cannot be used; give a time such as 2024-12-21T16:00, or 12-21T16:00 in any year",
      flag, quote_cell(text)));
}

class SiteLoader {
 public:
  explicit SiteLoader(Request& request)
      : request_(&request),
        p_(&request.parameters),
        study_(request.studies),
        carries_load_(std::has_single_bit(study_) && carries_load(study_)) {}

  bool load() {
    Parameters& p = *p_;
    if (!request_->given(&Parameters::process) && !p.site_model.empty()) p.process = Process::kSite;
    if (p.process == Process::kGbm && carries_load_ && !is_typed(&Parameters::process))
      p.process = Process::kReplay;
    const bool simulates = study_ != kAllocate && (p.process == Process::kSite || varies("site"));
    const bool replays = carries_load_ && (p.process == Process::kReplay || varies("replay"));
    if (request_->model.start.typed() && !simulates) {
      throw InputError(phrase(
          "--start is for --process site; a replay takes --from and --to for a period, and --trace "
          "TIME for one start"));
    }
    if (!simulates && !carries_load_) return false;
    if (!simulates && !replays) refuse_process_for_load(p);
    if (!request_->reading.scale->empty()) p.scale = plant_scale(*request_);
    if (carries_load_ && !request_->load.scale->empty()) p.load_scale = load_scale(*request_);
    if (!simulates) forget_model();
    if (!replays) forget_record();
    read_series(replays || p.site_model.empty() || request_->model.start);
    if (site_ && (replays || p.site_model.empty())) {
      SiteRecord& record = site_->record;
      keep_scale_beneath_cases(p.scale, request_->reading.scale, record.generation);
      keep_scale_beneath_cases(p.load_scale, request_->load.scale, {&record.load, 1});
    } else {
      for (const Flag* flag : {&request_->reading.scale, &request_->load.scale}) {
        if (flag->typed() && varies(flag->name))
          warn(*request_, fmt::format("where a case sets it, {} has no effect", spelt(flag->name)));
      }
    }
    if (replays && site_) {
      let_columns_vary(site_->record.generation.size());
      put_record(site_->record, p);
    }
    if (simulates) load_model();
    if (carries_load_) {
      if (simulates) let_columns_vary(model_.value().plants());
      load_durations();
      choose_load(replays ? !p.record_load.empty() : model_.value().has_load());
    } else {
      settle_grid(model_.value());
    }
    return true;
  }

 private:
  [[nodiscard]] bool is_typed(auto Parameters::*member) const { return request_->typed(member); }

  [[nodiscard]] bool varies(std::string_view word) const { return cases_name(*request_, word); }

  /// Gives each column of generation a scale of 1, if cases may set those.
  void let_columns_vary(std::size_t columns) {
    bool is_set = is_set_by_cases("column_scales");
    for (std::size_t i = 0; i < columns; ++i)
      is_set = is_set || is_set_by_cases(fmt::format("column_scales_{}", i));
    if (is_set && p_->column_scales.empty()) p_->column_scales.assign(columns, 1);
  }

  void load_durations() {
    const std::optional<std::string> path = request_->tables.durations.get();
    if (!path) return;
    DurationTable table = requested_table(*request_, *path, read_durations);
    p_->duration_hours = std::move(table.hours);
    p_->duration_probabilities = std::move(table.probabilities);
  }

  void forget_model() {
    if (is_typed(&Parameters::site_model)) return;
    p_->site_model.clear();
    p_->site_weather.clear();
  }

  void forget_record() {
    Parameters& p = *p_;
    p.record_generation = p.record_load = p.record_charge = p.record_breaks = {};
    p.record_columns = {};
    p.record_step.reset();
    p.record_dates = Dates::kNone;
  }

  void read_series(bool is_needed) {
    const std::vector<std::string>& paths = *request_->source.series;
    const LoadFlags& load = request_->load;
    const bool has_files = !paths.empty() || (load.file.given() && is_needed && carries_load_);
    for (const Flag* flag :
         std::vector<const Flag*>{&load.file, &load.column, &request_->source.charge_column}) {
      if (!flag->typed() || (is_needed && has_files)) continue;
      throw InputError(
          is_needed
              ? phrase("{} goes with measured generation; give that with --series, or "
                       "for a site that has none, give the load's file with --load",
                       spelt(flag->name))
              : phrase("{} cannot change a model that is fitted already; leave out its --config",
                       spelt(flag->name)));
    }
    if (paths.empty() && load.file.typed() &&
        (!p_->record_generation.empty() || !p_->site_model.empty())) {
      throw InputError(phrase(
          "--load cannot change a stored record or model; give the plant's file with --series too, "
          "or leave out --config"));
    }
    std::vector<const Flag*> reading{&request_->plant.gaps, &load.net, &load.export_column};
    for (const FlagGroup* group :
         std::vector<const FlagGroup*>{&request_->reading, &request_->load_reading})
      reading.insert(reading.end(), group->members.begin(), group->members.end());
    for (const Flag* flag : reading) {
      if (!flag->typed() || has_files || flag == &request_->reading.scale) continue;
      throw InputError(phrase(
          "{} says how to read a file, and cannot change a stored record or model; give the file "
          "with --series",
          spelt(flag->name)));
    }
    // A fit's result names its load, which is of no use without its plant.
    if (!has_files || (paths.empty() && !p_->site_model.empty())) return;
    if (!is_needed) {
      return warn(
          *request_,
          phrase("the model is fitted already, so without --start, --series has no effect"));
    }
    if (is_typed(&Parameters::demand) && (load.file.typed() || load.column.typed()))
      throw InputError(phrase("--demand and a measured load both give the load; keep one"));
    site_.emplace(read_site(paths, *request_));
  }

  /// Whether a case of a sweep sets this parameter.
  [[nodiscard]] bool is_set_by_cases(std::string_view name) const {
    const std::vector<std::string>& table = request_->cases.table.texts();
    if (table.empty() || varies(name) || study_ == kEveryStudy) return varies(name);
    // A pipe can be read only once, so it is taken to set it.
    if (request_->frame(table[0]) == nullptr && std::filesystem::is_fifo(table[0])) return true;
    Parameters base = *p_;
    base.column_scales.resize(kernels::kMostSiteSeries, 1);
    const std::vector<std::string> cases =
        read_cases(table[0], static_cast<Study>(study_), base, table_options(*request_, table[0]))
            .cases;
    return std::ranges::any_of(cases, [&](const std::string& text) {
      return std::ranges::count(split_trimmed(text, "=,"), name) > 0;
    });
  }

  /// A scale may only set the unit right. So where cases have scales of their own, the given one is
  /// applied to the readings, and theirs multiply it.
  void keep_scale_beneath_cases(double& scale, const Flag& flag,
                                std::span<std::vector<double>> series) {
    if (scale == 1 || !flag.given() || !is_set_by_cases(flag.name)) return;
    for (std::vector<double>& values : series) {
      for (double& power : values) power *= scale;
    }
    note(*request_, fmt::format("each case's {} multiplies the {:g} of {}", flag.name, scale,
                                spelt(flag.name)));
    scale = 1;
  }

  void load_model() {
    Parameters& p = *p_;
    if (request_->source.charge_column && p.process == Process::kSite)
      throw InputError(
          phrase("--charge-column is for a replay; for --process site, give --initial-charge"));
    if (p.site_model.empty() && site_) {
      const FittedSite fitted(site_->record);
      for (const std::string& doubt : site_doubts(fitted)) warn(*request_, doubt);
      p.site_model = site_with_refits(fitted.record, fitted.model,
                                      uses_refits(*request_) ? p.refits : 0, request_->execution);
      if (fitted.belief && !carries_load_) {
        if (!request_->given(&Parameters::mu)) p.mu = fitted.belief->mu;
        if (!request_->given(&Parameters::sigma)) p.sigma = fitted.belief->sigma;
      }
    }
    model_ = SiteModel::decode(p.site_model);
    if (site_ && request_->load.column && !model_->has_load() && carries_load_)
      throw InputError(
          phrase("the config's model has no load; fit it with --load-column, or give --demand"));
    if (const auto start = request_->model.start.get()) set_start(*start);
  }

  void set_start(const std::string& text) {
    TypedTime start = parse_typed_time(text, phrase("--start"));
    p_->start_hour = time_of_year(start.clock).hour_of_year();
    if (start.has_offset &&
        (!site_ || site_->files[site_->lead].series.time_kind != TimeKind::kZoned)) {
      throw InputError(phrase(
          "--start has an offset from UTC, but the site's own is not known; give the time on the "
          "site's clock, with no offset"));
    }
    if (!site_) return;
    const SiteRecord& record = site_->record;
    const bool is_dated = start.dates == Dates::kFull && record.dates == Dates::kFull;
    if (record.dates == Dates::kFull && !is_dated &&
        record.clock.back() - record.clock[0] > 366 * kSecondsPerDay) {
      return warn(
          *request_,
          phrase(
              "--start has no year and the record has several, so the weather at it is not known"));
    }
    if (record.dates != Dates::kNone && !is_dated) {
      // The first such date that is not before the record.
      const date::year_month_day asked(day_of_clock(start.clock));
      const double in_day = hour_of_day(start.clock) * kSecondsPerHour;
      date::year year = date::year_month_day(day_of_clock(record.clock[0])).year();
      for (start.clock = -HUGE_VAL; start.clock < record.clock[0] - record.step_seconds; ++year)
        start.clock = day_number(year / asked.month() / asked.day()) * kSecondsPerDay + in_day;
    } else if (record.dates == Dates::kNone && start.dates != Dates::kNone) {
      start.clock = p_->start_hour.value() * kSecondsPerHour;
    } else if (const Series& series = site_->files[site_->lead].series;
               series.time_kind == TimeKind::kZoned) {
      start.clock = parse_series_time(series, text, phrase("--start"));
    }
    WeatherWatch watch(model_.value(), record);
    // Where a load is carried, the first step is still to come, but the other studies start from a
    // known power.
    watch.start_at(watch.timeline().tick_at(start.clock), !carries_load_, *p_);
    if (std::abs(std::remainder(p_->start_hour.value() - hour_of_day(start.clock), 24)) >=
        record.step_hours()) {
      note(*request_, phrase("the model keeps standard time, in which --start is {}",
                             hour_of_year_text(p_->start_hour.value())));
    }
    if (start.clock < record.clock[0] || start.clock > record.clock.back() + kSecondsPerDay) {
      warn(*request_, phrase("the record runs from {} to {}, so it says little or nothing of "
                             "the weather at --start",
                             record.time_of(0), record.time_of(record.size() - 1)));
    }
  }

  void choose_load(bool is_measured) {
    Parameters& p = *p_;
    if (!is_measured) {
      if (request_->load.scale.typed())
        warn(*request_, phrase("without a measured load, --load-scale has no effect"));
      if (request_->given(&Parameters::demand) || varies("demand") || request_->cases.table ||
          (p.record_generation.empty() && !model_))
        return;
      throw InputError(
          phrase("{} needs a load; give --demand KW for a constant one, or --load-column NAME",
                 name_of(static_cast<Study>(study_))));
    }
    if ((is_typed(&Parameters::demand) && p.demand > 0) ||
        (varies("demand") && !request_->load.column.typed() && !request_->load.file.typed())) {
      p.load_scale = 0;
      note(*request_, phrase("--demand takes the place of the measured load"));
    } else if (p.load_scale > 0 || !request_->given(&Parameters::demand) ||
               request_->load.scale.typed()) {
      p.demand = 0;
      if (p.load_scale == 0 && !varies("load_scale") && !varies("demand"))
        warn(*request_, phrase("--load-scale 0 leaves no load, so any battery is enough"));
    }
  }

  /// The model has a step of its own, so of the horizon and the steps, one gives the other.
  void settle_grid(const SiteModel& model) {
    Parameters& p = *p_;
    const Origin steps = request_->origin(&Parameters::steps);
    const Origin horizon = request_->origin(&Parameters::horizon);
    const double step = model.step_hours();
    if (steps > horizon) {
      p.horizon = static_cast<double>(p.steps) * step;
    } else if (steps < horizon || steps == Origin::kDefault) {
      if (horizon == Origin::kDefault) p.horizon = kHoursInDay;
      p.steps = static_cast<std::uint64_t>(std::clamp(std::round(p.horizon / step), 1.0, 1e6));
    }
    if (is_typed(&Parameters::p0) || varies("p0")) p.start_from_p0 = true;
    if (request_->model.start.typed() && !is_typed(&Parameters::p0) && !varies("p0"))
      p.start_from_p0 = false;
    if (request_->given(&Parameters::demand) || (study_ & kPolicies) == 0) return;
    p.demand = 0;
    for (std::size_t i = 0; i < model.plants(); ++i) p.demand += p.scale * model.series[i].mean;
    if (!varies("demand"))
      note(*request_,
           phrase("with no --demand, the mean generation of {:.3g} kW is promised", p.demand));
  }

  Request* request_;
  Parameters* p_;
  unsigned study_;
  bool carries_load_;
  std::optional<PairedSite> site_;
  std::optional<SiteModel> model_;
};

}  // namespace

bool load_site(Request& request) { return SiteLoader(request).load(); }

std::uint64_t traced_path(StudyRef study, const Parameters& p, const std::string& text) {
  if (study->starts.path_at == nullptr || p.process != Process::kReplay ||
      text.find_first_of("-:h", 1) == std::string::npos)
    return flag_number<std::uint64_t>(text, phrase("--trace"), {0, kMaxPaths - 1});
  const TypedTime wanted = parse_typed_time(text, phrase("--trace"));
  return study->starts.path_at(p, wanted.clock, wanted.dates, text);
}

}  // namespace firmwatt
