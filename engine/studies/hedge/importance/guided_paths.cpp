// With h[k](state) the chance of ending short from a state, drawing z with a density proportional
// to φ(z) · h[k + 1](where z leads) would give every path the same weight. A backward recursion
// finds h on a grid, and the tables follow that density. The grid's error costs only variance, as
// each weight is the exact ratio of the densities. Of several steps, the last is
// integrated in closed form.
#include "engine/studies/hedge/importance/guided_paths.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace firmwatt {
namespace {

constexpr std::size_t kRows = 65;
constexpr std::size_t kMarginNodes = 33;
/// The margin's nodes are evenly spaced in asinh(margin / scale), between these limits.
constexpr double kLeastMargin = -1;
constexpr double kGreatestMargin = 2;
/// The grid has a row for each log power, and reaches this many standard deviations each way.
constexpr double kLogReach = 9;

constexpr std::size_t kDrawBins = 96;
constexpr double kBinWidth = 0.25;
constexpr double bin_edge(std::size_t bin) {
  return kBinWidth * (static_cast<double>(bin) - kDrawBins / 2.0);
}
/// A defensive mixture: about one draw of a path ignores the grid, so no error of the grid can give
/// a weight without bound. This share of those is spread evenly over the bins, for the far tails,
/// and the rest are plain.
constexpr double kEvenShare = 0.2;
/// Where the chance falls to 0 within a cell, interpolation must not let it fall faster than this.
constexpr double kSteepestLogFall = 5;
/// Stands in for the logarithm of 0.
constexpr double kLeastLogChance = -200;

double draw_density(double z) { return std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi); }

/// P(low < Z < high), without cancellation in either tail.
double chance_between(double low, double high) {
  return low > 0 ? quick_cdf(-low) - quick_cdf(-high) : quick_cdf(high) - quick_cdf(low);
}

/// The cell of `nodes` evenly spaced nodes that holds a position from 0 to 1, and how far into it.
std::pair<std::size_t, double> cell_at(double position, std::size_t nodes) {
  const double place = std::clamp(position, 0.0, 1.0) * static_cast<double>(nodes - 1);
  const std::size_t cell = std::min(static_cast<std::size_t>(place), nodes - 2);
  return {cell, place - static_cast<double>(cell)};
}

}  // namespace

GuidedPaths::GuidedPaths(const Parameters& p, double shortfall)
    : hedge_(p),
      shortfall_(shortfall),
      first_(position(0, hedge_.start)),
      cumulative_(std::max<std::size_t>(p.steps - 1, 1)) {
  // The error's spread is about a step's volatility, and for the full contract a share of 1.
  margin_scale_ = std::max(shortfall, p.contract == Contract::kFull ? 0.3 : hedge_.volatility / 4);
  std::vector<double> log_chances;
  const std::size_t tables = cumulative_.size();
  for (std::size_t row = 0; row < kRows; ++row) {
    const Position held = position(tables, node(tables, row, 0).log_power);
    for (std::size_t margin = 0; margin < kMarginNodes; ++margin) {
      const double chance = final_chance(held, node(tables, row, margin).margin);
      log_chances.push_back(std::fmax(std::log(chance), kLeastLogChance));
    }
  }
  for (std::size_t step = tables; step-- > 0;) tabulate(step, log_chances);
}

double GuidedPaths::log_reach(std::size_t step) const {
  // All paths start in one state, but a grid needs some width.
  return kLogReach * hedge_.volatility * std::sqrt(static_cast<double>(step) + 1e-6);
}

GuidedPaths::State GuidedPaths::node(std::size_t step, std::size_t row, std::size_t margin) const {
  const double across = 2 * static_cast<double>(row) / (kRows - 1) - 1;
  const double up = static_cast<double>(margin) / (kMarginNodes - 1);
  return {hedge_.start + hedge_.drift * static_cast<double>(step) + across * log_reach(step),
          step == 0 ? shortfall_
                    : margin_scale_ * std::sinh(std::lerp(kLeastMargin, kGreatestMargin, up))};
}

GuidedPaths::Place GuidedPaths::place_of(std::size_t step, State state) const {
  const double off_trend =
      state.log_power - hedge_.start - hedge_.drift * static_cast<double>(step);
  const auto [row, row_share] = cell_at((off_trend / log_reach(step) + 1) / 2, kRows);
  const auto [margin, margin_share] = cell_at(
      (std::asinh(state.margin / margin_scale_) - kLeastMargin) / (kGreatestMargin - kLeastMargin),
      kMarginNodes);
  return {row, margin, row_share, margin_share};
}

GuidedPaths::Position GuidedPaths::position(std::size_t step, double log_power) const {
  const double power = std::exp(log_power);
  return {log_power, power, hedge_.portfolio(step, log_power, power),
          -hedge_.generation_units(step, log_power)};
}

double GuidedPaths::final_chance(const Position& held, double margin) const {
  if (hedge_.steps == 1) return margin < 0 ? 1 : 0;
  // The path ends short if sold * P plus what is due exceeds this. On each side of the demand that
  // is linear in the final power P.
  const double sold = held.sold;
  const double cover = margin + held.portfolio + sold * held.power;
  const auto chance = [&](double low, double high) {
    if (!(low < high)) return 0.0;
    const auto draw = [&](double end) {
      return (std::log(std::fmax(end, 0)) - held.log_power - hedge_.drift) / hedge_.volatility;
    };
    return chance_between(draw(low), draw(high));
  };
  // Where `slope` is 0, the quotient is infinite and has the sign that decides.
  const auto root = [](double excess, double slope) { return excess == 0 ? 0 : excess / slope; };
  const double above = chance(std::fmax(root(cover, sold), 1), HUGE_VAL);
  if (hedge_.contract == Contract::kFull) return above + chance(root(cover - 1, sold), 1);
  return above + chance(0, std::fmin(root(1 - cover, 1 - sold), 1));
}

void GuidedPaths::tabulate(std::size_t step, std::vector<double>& log_chances) {
  using Bins = std::array<double, kDrawBins>;
  Bins plain{};
  for (std::size_t bin = 0; bin < kDrawBins; ++bin)
    plain[bin] = chance_between(bin_edge(bin), bin_edge(bin + 1));
  const auto later_chance = [&](State state) {
    const Place at = place_of(step + 1, state);
    const double* low = &log_chances[at.row * kMarginNodes + at.margin];
    const double* high = low + kMarginNodes;
    const double least = std::max({low[0], low[1], high[0], high[1]}) - kSteepestLogFall;
    const auto between = [&](double from, double to, double share) {
      return std::max(from, least) * (1 - share) + std::max(to, least) * share;
    };
    return std::exp(between(between(low[0], low[1], at.margin_share),
                            between(high[0], high[1], at.margin_share), at.row_share));
  };

  // The first step has one state, so one node serves all.
  const std::size_t rows = step == 0 ? 1 : kRows;
  const std::size_t margins = step == 0 ? 1 : kMarginNodes;
  std::vector<double> own_log_chances(kRows * kMarginNodes);
  std::vector<Bins> densities(rows * margins);
  for (std::size_t row = 0; row < rows; ++row) {
    const Position from = position(step, node(step, row, 0).log_power);
    std::array<Position, kDrawBins + 1> to{};
    for (std::size_t edge = 0; edge <= kDrawBins; ++edge)
      to[edge] =
          position(step + 1, from.log_power + hedge_.drift + hedge_.volatility * bin_edge(edge));
    for (std::size_t margin = 0; margin < margins; ++margin) {
      const double held = node(step, row, margin).margin;
      std::array<double, kDrawBins + 1> later{};
      for (std::size_t edge = 0; edge <= kDrawBins; ++edge)
        later[edge] = later_chance({to[edge].log_power, held + from.gain(to[edge])});
      Bins& density = densities[row * margins + margin];
      for (std::size_t bin = 0; bin < kDrawBins; ++bin)
        density[bin] = plain[bin] * (later[bin] + later[bin + 1]) / 2;
      const double total = std::accumulate(density.begin(), density.end(), 0.0);
      for (double& share : density) share /= total;
      own_log_chances[row * kMarginNodes + margin] = std::fmax(std::log(total), kLeastLogChance);
    }
  }
  log_chances = std::move(own_log_chances);

  const double defensive = std::min(0.5, 1 / static_cast<double>(cumulative_.size()));
  // A cell mixes the densities at its corners, so that it covers every state within it.
  const std::size_t corner = step == 0 ? 0 : 1;
  for (std::size_t row = 0; row < rows - corner; ++row) {
    for (std::size_t margin = 0; margin < margins - corner; ++margin) {
      const Bins* low = &densities[row * margins + margin];
      const Bins* high = low + corner * margins;
      double sum = 0;
      for (std::size_t bin = 0; bin < kDrawBins; ++bin) {
        const double mixed =
            (low[0][bin] + low[corner][bin] + high[0][bin] + high[corner][bin]) / 4;
        sum += (1 - defensive) * mixed +
               defensive * ((1 - kEvenShare) * plain[bin] + kEvenShare / kDrawBins);
        cumulative_[step].push_back(static_cast<float>(bin + 1 == kDrawBins ? 1 : sum));
      }
    }
  }
}

double GuidedPaths::weight(std::span<const double> uniforms) const {
  Position held = first_;
  double margin = shortfall_;
  double weight = 1;
  for (std::size_t step = 0; step < cumulative_.size(); ++step) {
    const Place at = step == 0 ? Place{} : place_of(step, {held.log_power, margin});
    const float* first = &cumulative_[step][(at.row * (kMarginNodes - 1) + at.margin) * kDrawBins];
    // One uniform picks the bin, and what is left of it the place within the bin.
    const float* bin = std::upper_bound(first, first + kDrawBins - 1, uniforms[step]);
    const double below = bin == first ? 0 : bin[-1];
    const double share = *bin - below;
    const double draw = bin_edge(bin - first) + kBinWidth * (uniforms[step] - below) / share;
    weight *= draw_density(draw) * kBinWidth / share;
    const Position next =
        position(step + 1, held.log_power + hedge_.drift + hedge_.volatility * draw);
    margin += held.gain(next);
    held = next;
  }
  return weight * final_chance(held, margin);
}

}  // namespace firmwatt
