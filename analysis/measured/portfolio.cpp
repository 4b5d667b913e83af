#include "analysis/measured/portfolio.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include <filesystem>
#include "analysis/measured/sample.hpp"
#include "engine/parameters/precision.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/refits.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// The order of these additions decides the last bits of a covariance, so it is not left to a
/// library: Eigen's changed between releases. Four running sums take the rows in turn.
double sum_of_products(std::span<const double> a, std::span<const double> b) {
  double sums[4] = {};
  std::size_t row = 0;
  for (; row + 4 <= a.size(); row += 4) {
    for (std::size_t k = 0; k < 4; ++k) sums[k] += a[row + k] * b[row + k];
  }
  double even = sums[0] + sums[2];
  double odd = sums[1] + sums[3];
  if (row + 2 <= a.size()) {
    even += a[row] * b[row];
    odd += a[row + 1] * b[row + 1];
    row += 2;
  }
  return row < a.size() ? even + odd + a[row] * b[row] : even + odd;
}

}  // namespace

AlignBy common_time(std::span<const MeasuredFile> files, std::vector<std::string>& warnings) {
  const auto dated = [](TimeKind kind) {
    return kind == TimeKind::kZoned || kind == TimeKind::kLocal;
  };
  const Series& first = files[0].series;
  for (const MeasuredFile& file : files) {
    if (file.series.time_kind == first.time_kind) continue;
    if (!dated(first.time_kind) || !dated(file.series.time_kind)) {
      throw InputError(fmt::format(
          "{} and {} cannot be aligned, with times such as {} and {}; export both with full dates",
          first.path, file.series.path, files[0].time_of(0), file.time_of(0)));
    }
    warnings.push_back(fmt::format(
        "only one of {} and {} gives its offset from UTC, so both are taken to show one clock",
        first.path, file.series.path));
    return AlignBy::kClock;
  }
  return files.size() == 1 || first.time_kind == TimeKind::kZoned ? AlignBy::kSeconds
                                                                  : AlignBy::kClock;
}

std::vector<std::string> measured_unit_names(std::span<const MeasuredFile> files) {
  std::vector<std::string> titles;
  std::vector<std::string> names;
  for (const MeasuredFile& file : files) {
    for (const SeriesColumn& column : file.series.columns) {
      titles.push_back(column.title);
      names.push_back(std::filesystem::path(file.series.path).stem().string() + ": " +
                      column.title);
    }
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (std::ranges::count(titles, titles[i]) == 1) names[i] = titles[i];
  }
  return names;
}

AlignedUnits align_units(std::span<const Readings> units, AlignBy by) {
  if (units.empty()) throw InputError("there are no series to align");
  const double step = units[0].step_seconds;
  for (const Readings& unit : units) {
    check_readings(unit);
    if (by == AlignBy::kClock && unit.clock.empty())
      throw InputError("a series has no clock to align by");
    if (std::abs(unit.step_seconds - step) > 1e-6 * step) {
      throw InputError(fmt::format(
          "the series have steps of {:g} s and {:g} s, so their variances cannot be compared; "
          "export them at one step",
          step, unit.step_seconds));
    }
  }
  AlignedUnits aligned{std::vector<std::vector<double>>(units.size()), {}};
  std::vector<std::size_t> next(units.size());
  const auto next_time = [&](std::size_t i) {
    const std::vector<double>& times = by == AlignBy::kClock ? units[i].clock : units[i].seconds;
    return next[i] < times.size() ? times[next[i]] : HUGE_VAL;
  };
  for (double time = -HUGE_VAL;;) {
    const double passed = std::exchange(time, HUGE_VAL);
    for (std::size_t i = 0; i < units.size(); ++i) {
      while (next_time(i) <= passed) ++next[i];
      time = std::min(time, next_time(i));
    }
    if (time == HUGE_VAL) return aligned;
    std::size_t present = 0;
    for (std::size_t i = 0; i < units.size(); ++i) {
      if (next_time(i) > time + kStampJitter * step) continue;
      if (!std::isnan(units[i].values[next[i]++])) ++present;
    }
    if (present < units.size()) {
      ++aligned.left_out;
      continue;
    }
    aligned.rows.push_back(next[0] - 1);
    for (std::size_t i = 0; i < units.size(); ++i)
      aligned.power[i].push_back(units[i].values[next[i] - 1] * units[i].kilowatts_per_unit);
  }
}

std::size_t estimation_rows(const AlignedUnits& units, double holdout) {
  const std::size_t rows = units.rows.size();
  if (rows < 2) {
    throw InputError(fmt::format(
        "the series share {} times at which each has a number, and {} at which only some do; give "
        "series that cover one period on one clock",
        rows, units.left_out));
  }
  const double later = std::round(holdout * static_cast<double>(rows));
  if (!(holdout >= 0) || later + 2 > static_cast<double>(rows) || (holdout > 0 && later < 2)) {
    throw InputError(phrase(
        "--holdout: {} of {} rows leaves fewer than 2 on one side; give another share, or 0 to "
        "estimate from all rows",
        holdout, rows));
  }
  return rows - static_cast<std::size_t>(later);
}

UnitMoments estimate_units(const AlignedUnits& units, std::size_t first_rows) {
  const std::size_t n = units.power.size();
  UnitMoments moments{std::vector<double>(n), std::vector<double>(n * n)};
  std::vector<std::vector<double>> deviations(n);
  for (std::size_t i = 0; i < n; ++i) {
    const auto power = std::span(units.power[i]).first(first_rows);
    moments.means[i] = moments_of(power).mean;
    deviations[i].reserve(first_rows);
    for (const double value : power) deviations[i].push_back(value - moments.means[i]);
    for (std::size_t j = 0; j <= i; ++j) {
      moments.covariance[i * n + j] = moments.covariance[j * n + i] =
          sum_of_products(deviations[i], deviations[j]) / static_cast<double>(first_rows - 1);
    }
  }
  return moments;
}

Refits refit_units(const AlignedUnits& units, std::size_t first_rows, std::size_t count,
                   const Execution& execution) {
  constexpr std::size_t kRuns = 20;
  if (count == 0) return {};
  const auto row_of = [&](const AlignedUnits& some) {
    UnitMoments moments = estimate_units(some, first_rows);
    moments.means.insert(moments.means.end(), moments.covariance.begin(), moments.covariance.end());
    return std::move(moments.means);
  };
  return make_refits(
      {"means", "covariance"}, row_of(units), count, execution, [&](std::size_t refit) {
        const std::vector<std::size_t> places =
            resampled_places(first_rows, std::max<std::size_t>(first_rows / kRuns, 1), refit);
        AlignedUnits copy{std::vector<std::vector<double>>(units.power.size()), {}};
        for (std::size_t i = 0; i < units.power.size(); ++i) {
          for (const std::size_t place : places) copy.power[i].push_back(units.power[i][place]);
        }
        return row_of(copy);
      });
}

PortfolioFigures measured_figures(const AlignedUnits& units, std::size_t first_row,
                                  std::span<const double> weights, double demand,
                                  const std::string& name, Marks& marks) {
  std::vector<double> output(units.rows.size() - first_row);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    for (std::size_t row = 0; row < output.size(); ++row)
      output[row] += weights[i] * units.power[i][first_row + row];
  }
  std::vector<double> short_rows(output.size());
  std::ranges::transform(output, short_rows.begin(), [&](double power) {
    return power < demand * (1 - kRoundingNoise<double>) ? 1 : 0;
  });
  Estimate variance = sample_std(output);
  if (variance.std_error) *variance.std_error *= 2 * *variance.value;
  for (std::optional<double>* part : {&variance.value, &variance.ci95[0], &variance.ci95[1]}) {
    if (*part) **part *= **part;
  }
  Estimate mean = sample_mean(output);
  marks.mark(mean, name + "_mean", doubt_of_sample(mean, output, Order::kMean, "row"));
  marks.mark(variance, name + "_variance",
             doubt_of_sample(variance, output, Order::kVariance, "row"));
  return {mean, variance, sample_share(short_rows)};
}

std::vector<LaterPortfolio> later_portfolios(const AlignedUnits& units, std::size_t first_row,
                                             const AllocateResult& result, double demand,
                                             std::vector<std::string>& warnings) {
  std::vector<LaterPortfolio> later;
  Marks marks("hold out {} rows or more");
  if (first_row == units.rows.size()) return later;
  const auto add = [&](const std::string& name, std::span<const double> weights,
                       const PortfolioFigures& predicted) {
    later.push_back({name, predicted,
                     measured_figures(units, first_row, weights, demand, "later_" + name, marks)});
  };
  add("optimum", result.optimum.weights, result.simulated);
  for (const Rival& rival : result.rivals) add(rival.name, rival.weights, rival.simulated);
  marks.append_warnings(warnings);
  return later;
}

}  // namespace firmwatt
