#include "report/sweep/picture.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "analysis/sweep/trial.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/statistics/total_interval.hpp"
#include "firmwatt/errors.hpp"
#include "io/text/layout.hpp"
#include "report/studies/units.hpp"
#include "report/sweep/labels.hpp"
#include "report/sweep/metrics.hpp"
#include "report/sweep/sweep_text.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostSweepLines = 5;
constexpr std::size_t kMostMarkedPoints = 40;
constexpr std::size_t kMostScatteredPoints = 2000;

/// With as few digits as tell the values apart.
std::vector<std::string> value_labels(const std::vector<double>& values) {
  std::vector<std::string> labels;
  for (int digits = 3; digits <= 17; ++digits) {
    labels.clear();
    for (const double value : values) {
      const bool plain = std::abs(value) >= 1000 && std::abs(value) < 1e6 && digits == 3;
      labels.push_back(plain ? fmt::format("{:.0f}", value)
                             : fmt::format("{:.{}g}", value, digits));
    }
    if (std::ranges::adjacent_find(labels) == labels.end()) break;
  }
  return labels;
}

bool has_number(const SweepTable& table, const std::string& metric) {
  for (std::size_t index = 0; index < table.sweep().size(); ++index) {
    if (table.figures()[index].number(metric)) return true;
  }
  return false;
}

/// It is logarithmic if the metric is positive throughout, and spans more than this ratio.
plot::Axis metric_axis(const SweepTable& table, const std::string& metric, double ratio) {
  double least = HUGE_VAL;
  double greatest = 0;
  for (std::size_t index = 0; index < table.sweep().size(); ++index) {
    const auto value = table.figures()[index].number(metric);
    least = std::min(least, value.value_or(least));
    greatest = std::max(greatest, value.value_or(greatest));
  }
  return {metric_label(table.sweep(), metric), metric_unit(table.sweep(), metric),
          least > 0 && greatest > ratio * least};
}

/// A list such as 10,100,1000 reads best on a log axis, but an even range does not. They ascend.
bool are_bunched(const std::vector<double>& values) {
  return values.front() > 0 && values.back() >= 30 * values.front() &&
         values[values.size() / 2] < 0.25 * values.back();
}

double rank_among(const std::vector<double>& values, double value) {
  return static_cast<double>(std::ranges::lower_bound(values, value) - values.begin());
}

}  // namespace

SweepPicture::Dimension SweepPicture::Dimension::of(const Sweep& sweep, const Variable& variable) {
  Dimension dimension{{parameter_label(sweep, variable),
                       in_power_unit(variable.unit, sweep.base().power_unit), variable.log},
                      {}};
  std::map<std::string, double> slots;
  for (std::size_t index = 0; index < sweep.size(); ++index) {
    const std::string text = sweep.value_text(variable, index);
    if (variable.is_number()) {
      dimension.places.push_back(static_cast<double>(spelled_number(text).value_or(0)));
      continue;
    }
    const auto [slot, added] = slots.emplace(text, slots.size());
    if (added) dimension.axis.categories.push_back(text);
    dimension.places.push_back(slot->second);
  }
  const std::vector<double> values = dimension.values();
  dimension.distinct = values.size();
  dimension.axis.log = (variable.log && values.front() > 0) || are_bunched(values);
  if (variable.name != "reliability") return dimension;
  // Reliabilities such as 0.999 and 0.999999 differ visibly only in what they lack of 1.
  Dimension risk{{"1 − reliability", "", true}, dimension.places, dimension.distinct};
  for (double& place : risk.places) place = 1 - place;
  return are_bunched(risk.values()) ? risk : dimension;
}

std::vector<double> SweepPicture::Dimension::values() const {
  std::vector<double> values = places;
  std::ranges::stable_sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

void SweepPicture::Dimension::make_categories() {
  const std::vector<double> taken = values();
  std::vector<std::string> labels;
  if (axis.categories.empty()) labels = value_labels(taken);
  // Words have their slots already, but thinning may have emptied some.
  for (std::size_t i = labels.size(); i < taken.size(); ++i)
    labels.push_back(axis.categories[static_cast<std::size_t>(taken[i])]);
  axis.categories = std::move(labels);
  for (double& place : places) place = rank_among(taken, place);
}

std::vector<SweepPicture::Dimension> SweepPicture::dimensions_of(const Sweep& sweep) {
  std::vector<Dimension> dimensions;
  for (const Variable& variable : sweep.variables()) {
    Dimension dimension = Dimension::of(sweep, variable);
    if (dimension.distinct > 1) dimensions.push_back(std::move(dimension));
  }
  return dimensions;
}

void SweepPicture::thin_out(bool grid) {
  const std::size_t size = dimensions_[0].places.size();
  cases_.resize(size);
  std::iota(cases_.begin(), cases_.end(), 0);
  if (size <= kMostDrawnCases) return;
  if (grid) {
    // Every so many values of each side are kept, and the longer side gives way first.
    std::array<std::size_t, 2> strides{1, 1};
    const auto kept = [&](std::size_t side) {
      return 1 + (dimensions_[side].distinct - 1) / strides[side];
    };
    while (kept(0) * kept(1) > kMostDrawnCases) ++strides[kept(0) >= kept(1) ? 0 : 1];
    for (const std::size_t side : {0, 1}) {
      const std::vector<double> values = dimensions_[side].values();
      std::erase_if(cases_, [&](std::size_t index) {
        const double rank = rank_among(values, dimensions_[side].places[index]);
        return static_cast<std::size_t>(rank) % strides[side] != 0;
      });
    }
  }
  const auto keep = [](auto& items, const std::vector<std::size_t>& chosen) {
    const auto all = std::exchange(items, {});
    for (const std::size_t index : chosen) items.push_back(all[index]);
  };
  keep(cases_, sample_of_cases(cases_.size(), kMostDrawnCases));
  for (Dimension& dimension : dimensions_) keep(dimension.places, cases_);
}

SweepPicture::SweepPicture(const Sweep& sweep, bool lines) : dimensions_(dimensions_of(sweep)) {
  std::vector<std::string> names;
  names.reserve(dimensions_.size());
  for (const Dimension& dimension : dimensions_) names.push_back(dimension.axis.label);
  if (names.empty() || names.size() > 2) {
    throw InputError(fmt::format(
        "{} draws one or two parameters that take several values, and this sweep has {}; {}",
        lines ? phrase("--lines") : phrase("--plot"),
        names.empty() ? "none" : fmt::to_string(fmt::join(names, ", ")),
        names.empty() ? "give more values" : "vary fewer, or draw from the CSV"));
  }
  // Scattered cases, such as those of a hypercube, would leave most tiles of a grid empty.
  const bool grid =
      names.size() == 2 && dimensions_[0].distinct * dimensions_[1].distinct <= 2 * sweep.size();
  thin_out(grid);
  if (names.size() == 1) return;
  heat_map_ = !lines;
  if (heat_map_) {
    if (!grid) return;
    for (Dimension& dimension : dimensions_) dimension.make_categories();
    return;
  }
  if (dimensions_[1].distinct > dimensions_[0].distinct) std::swap(dimensions_[0], dimensions_[1]);
  if (dimensions_[1].distinct > kMostSweepLines) {
    throw InputError(phrase(
        "--lines: {} has {} values, and at most {} lines can be told apart; take fewer, or leave "
        "out --lines for a heat map",
        dimensions_[1].axis.label, dimensions_[1].distinct, kMostSweepLines));
  }
  dimensions_[1].make_categories();
}

plot::Panel SweepPicture::line_panel(const SweepTable& table, const std::string& metric) const {
  const Dimension& x = dimensions_[0];
  const bool family = dimensions_.size() == 2;
  const plot::Axis y = metric_axis(table, metric, x.axis.log ? 5 : 1000);
  plot::Panel panel{y.label, x.axis, y};
  plot::Mark mark = x.distinct > kMostMarkedPoints ? plot::Mark::kLine : plot::Mark::kMarkedLine;
  if (!x.axis.categories.empty()) mark = plot::Mark::kMarkers;
  if (family) {
    for (const std::string& value : dimensions_[1].axis.categories)
      panel.series.push_back({fmt::format("{} = {}", dimensions_[1].axis.label, value), mark});
  } else {
    panel.series.push_back({"", mark});
  }

  std::vector<std::size_t> order(x.places.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t index) { return x.places[index]; });
  std::vector<bool> gap(panel.series.size());
  plot::Series exact{"closed form", x.axis.categories.empty() ? plot::Mark::kLine : mark};
  bool has_band = false;
  bool simulated = false;
  for (const std::size_t index : order) {
    const auto line = family ? static_cast<std::size_t>(dimensions_[1].places[index]) : 0;
    const Record figures = table.figures()[cases_[index]];
    const Estimate estimate = figures.estimate(metric);
    plot::Point point{
        x.places[index], estimate.value.value_or(0), {}, gap[line], estimate.reliable};
    gap[line] = !estimate.value;
    if (!estimate.value) continue;
    if (estimate.exact) exact.points.push_back({point.x, *estimate.exact, {}, point.after_gap});
    if (const auto& [low, high] = widest_interval(estimate); low && high)
      point.interval = {*low, *high};
    has_band = has_band || point.interval;
    simulated = simulated || figures.is_estimate(metric);
    panel.series[line].points.push_back(point);
  }
  if (simulated) panel.title += has_band ? ", with 95% intervals" : "; too few paths for intervals";
  if (!family) panel.series[0].name = simulated ? "simulated" : "value";
  if (!family && !exact.points.empty()) panel.series.push_back(std::move(exact));
  return panel;
}

plot::Panel SweepPicture::map_panel(const SweepTable& table, const std::string& metric) const {
  const Dimension& x = dimensions_[0];
  const Dimension& y = dimensions_[1];
  plot::HeatMap map{metric_axis(table, metric, 30)};
  for (std::size_t i = 0; i < cases_.size(); ++i) {
    const Estimate estimate = table.figures()[cases_[i]].estimate(metric);
    map.cells.push_back({x.places[i], y.places[i], estimate.value, estimate.reliable});
  }
  return {
      .title = with_unit(map.colour.label, map.colour.unit), .x = x.axis, .y = y.axis, .map = map};
}

plot::Figure SweepPicture::draw(const SweepTable& table,
                                const std::vector<std::string>& metrics) const {
  plot::Figure figure{
      fmt::format("Sweep of {}", name_of(table.sweep().study())), sweep_size_text(table), {}};
  if (cases_.size() < table.sweep().size())
    figure.note += fmt::format("; {} are drawn", cases_.size());
  for (const std::string& metric : metrics) {
    if (!has_number(table, metric))
      throw std::runtime_error(
          phrase("--plot: no case has a number for {}; choose another --metric", metric));
    figure.panels.push_back(heat_map_ ? map_panel(table, metric) : line_panel(table, metric));
  }
  return figure;
}

plot::Panel SweepPicture::scatter_panel(const SweepTable& table, const Dimension& x,
                                        const plot::Axis& y, const std::string& metric) {
  const std::size_t cases = x.places.size();
  const bool all = cases <= kMostScatteredPoints;
  plot::Series series{all ? "each case" : fmt::format("{} of the cases", kMostScatteredPoints),
                      plot::Mark::kMarkers};
  for (const std::size_t index : sample_of_cases(cases, kMostScatteredPoints)) {
    const Estimate estimate = table.figures()[index].estimate(metric);
    if (!estimate.value) continue;
    series.points.push_back(
        {.x = x.places[index], .y = *estimate.value, .reliable = estimate.reliable});
  }
  return {fmt::format("{} against {}", y.label, x.axis.label), x.axis, y, {series}};
}

std::vector<plot::Panel> SweepPicture::overview(const SweepTable& table,
                                                const std::vector<std::string>& metrics,
                                                bool lines) {
  std::vector<std::string> drawn = metrics;
  std::erase_if(drawn, [&](const std::string& metric) { return !has_number(table, metric); });
  const std::vector<Dimension> dimensions = dimensions_of(table.sweep());
  if (drawn.empty() || dimensions.empty()) return {};
  if (dimensions.size() <= 2) return SweepPicture(table.sweep(), lines).draw(table, drawn).panels;
  std::vector<plot::Panel> panels;
  panels.reserve(dimensions.size());
  const plot::Axis y = metric_axis(table, drawn[0], 1000);
  for (const Dimension& x : dimensions) panels.push_back(scatter_panel(table, x, y, drawn[0]));
  return panels;
}

}  // namespace firmwatt
