// A site model as the one list of numbers that configs, results and checkpoints hold.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/parameters/wording.hpp"
#include "engine/processes/site/model.hpp"
#include "engine/processes/site/site_refit.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

class ModelReader {
 public:
  explicit ModelReader(std::span<const double> values) : values_(values) {}

  double number(const char* what, double low, double high) {
    if (next_ == values_.size()) refuse(fmt::format("it ends before {}", what));
    const double value = values_[next_++];
    if (!(value >= low && value <= high))
      refuse(fmt::format("its number {}, {}, cannot be {}", next_, what, value));
    return value;
  }
  std::size_t count(const char* what, std::size_t low, std::size_t high) {
    const double value = number(what, static_cast<double>(low), static_cast<double>(high));
    if (value != std::floor(value)) refuse(fmt::format("{} is not a whole number", what));
    return static_cast<std::size_t>(value);
  }
  std::vector<double> list(const char* what, std::size_t size, double low, double high) {
    std::vector<double> values(size);
    for (double& value : values) value = number(what, low, high);
    return values;
  }
  [[nodiscard]] std::size_t left() const { return values_.size() - next_; }

  [[noreturn]] static void refuse(const std::string& reason) {
    throw InputError(
        phrase("site_model cannot be used: {}; make it again with fit --process site", reason));
  }

 private:
  std::span<const double> values_;
  std::size_t next_ = 0;
};

SiteSeries read_site_series(ModelReader& in, std::size_t slots, bool may_be_load) {
  constexpr double kMostMemory = 1 - 1e-8;
  SiteSeries one;
  one.kind = static_cast<SeriesKind>(in.count("the kind of a series", 0, may_be_load ? 2 : 1));
  one.peak = in.number("a peak", 1e-30, 1e30);
  one.mean = in.number("a mean", 0, 1e30);
  one.standby = in.number("a standby power", 0, 1e30);
  Persistence& weather = one.persistence;
  for (double* memory : {&weather.slow, &weather.fast, &weather.smoothing})
    *memory = in.number("a persistence", 0, kMostMemory);
  for (double* width : {&weather.slow_width, &weather.fast_width})
    *width = in.number("the width of a draw", 0, 10);
  one.spread = in.number("a spread", 1e-3, 10);
  for (double& term : one.harmonics) term = in.number("a harmonic", -100, 100);
  if (one.kind != SeriesKind::kWind)
    one.envelope = in.list("a value of an envelope", kDaysInYear / kEnvelopeDays * slots, 0, 1);
  const std::size_t tables = kMonthNames.size() * one.classes();
  one.tables = in.list("a value of a table", tables * kernels::kSiteKnots, 0, kMostShare);
  for (std::size_t index = 0; index < tables; ++index) {
    if (!std::ranges::is_sorted(one.table(index))) ModelReader::refuse("a table does not rise");
  }
  return one;
}

}  // namespace

SiteModel SiteModel::decode(std::span<const double> values) {
  if (values.empty()) {
    throw InputError(
        phrase("--process site needs a model; give --series and --column, or a --config from fit "
               "--process site"));
  }
  if (values[0] != kSiteFormat) {
    throw InputError(
        fmt::format("site_model: this release reads format {}, not {}; use a newer firmwatt",
                    kSiteFormat, values[0]));
  }
  ModelReader in(values);
  in.count("the format", kSiteFormat, kSiteFormat);
  SiteModel model;
  model.steps_per_day = in.count("the steps in a day", 4, 1440);
  model.first_day = in.count("the first day", 0, kDaysInYear - 1);
  model.days = in.count("the days covered", 1, kDaysInYear);
  model.days_of_readings = in.number("the days of readings", 1, 1e9);
  const std::size_t count = in.count("the number of series", 1, kernels::kMostSiteSeries);
  model.correlation = in.list("a correlation", count * count, -1, 1);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      if (model.correlation[i * count + j] != (i == j ? 1 : model.correlation[j * count + i]))
        ModelReader::refuse("its correlations are not symmetric, with 1 on the diagonal");
    }
    model.series.push_back(read_site_series(in, model.slots(), i > 0 && i + 1 == count));
  }
  if (in.left() > 0 && in.left() % site_refit_row(model, model).size() != 0)
    ModelReader::refuse("it has numbers to spare");
  model.prepare();
  return model;
}

std::vector<ModelSection> SiteModel::sections() const {
  const auto real = [](std::size_t count) { return static_cast<double>(count); };
  std::vector<ModelSection> all{
      {"Format, steps in a day, first day, days covered, days of readings, number of series",
       {kSiteFormat, real(steps_per_day), real(first_day), real(days), days_of_readings,
        real(series.size())}},
      {"Correlations of the series' draws", correlation, series.size()}};
  for (const SiteSeries& one : series) {
    const auto& [slow, fast, smoothing, slow_width, fast_width] = one.persistence;
    all.push_back({"Kind (0 wind, 1 solar, 2 load), then peak, mean and standby in kW",
                   {static_cast<double>(one.kind), one.peak, one.mean, one.standby}});
    all.push_back({"Slow and fast persistence, smoothing, slow and fast width, spread",
                   {slow, fast, smoothing, slow_width, fast_width, one.spread}});
    all.push_back({"Daily harmonics", {one.harmonics.begin(), one.harmonics.end()}});
    if (!one.envelope.empty())
      all.push_back({"Envelope over the day, for every fifth day", one.envelope, slots()});
    all.push_back({"Tables, month by month", one.tables, kernels::kSiteKnots});
  }
  return all;
}

std::vector<double> SiteModel::encoded() const {
  std::vector<double> values;
  for (const ModelSection& section : sections())
    values.insert(values.end(), section.values.begin(), section.values.end());
  return values;
}

}  // namespace firmwatt
