#include "engine/sampling/steering/loss_chain.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>

#include "kernels/kernels.hpp"

namespace firmwatt {
namespace {

/// Through values at nodes, by the parabola of the nearest three: lines would add a diffusion of
/// their own at every step. It keeps within those three, so that no overshoot can grow.
class NodeCurve {
 public:
  NodeCurve(const Nodes& nodes, std::span<const double> values) : nodes_(nodes) {
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      const std::size_t middle = std::clamp<std::size_t>(node, 1, nodes.size() - 2);
      const std::array x{nodes.level(middle - 1), nodes.level(middle), nodes.level(middle + 1)};
      const double* y = &values[middle - 1];
      const double left = (y[1] - y[0]) / (x[1] - x[0]);
      const double bend = ((y[2] - y[1]) / (x[2] - x[1]) - left) / (x[2] - x[0]);
      const auto [least, most] = std::minmax({y[0], y[1], y[2]});
      pieces_.push_back({x[1], y[1], left + bend * (x[1] - x[0]), bend, least, most});
    }
  }

  [[nodiscard]] double near(std::size_t node, double level) const {
    const Piece& piece = pieces_[node];
    const double t = level - piece.level;
    return std::min(std::max(piece.value + t * (piece.slope + t * piece.bend), piece.least),
                    piece.most);
  }
  [[nodiscard]] double operator()(double level) const { return near(nodes_.nearest(level), level); }

 private:
  struct Piece {
    double level, value, slope, bend, least, most;
  };

  Nodes nodes_;
  std::vector<Piece> pieces_;
};

/// One step from one node.
struct NodeStep {
  double level;
  double drift;
  double peak;   ///< The masses are in units of 2 to this.
  double plain;  ///< θ times the step's mean loss under the true law.
  // For each outcome: its share of H, and log2 H where it leads.
  double* masses;
  const double* laters;
};

/// log2 H so many such steps before `later`. It is the most that any steering can gain in θ times
/// the loss, less its divergence from the true law (Donsker and Varadhan, 1975). This takes the
/// better of two, to repeat the step's steering throughout or to steer only once, so it cannot
/// overshoot as an extrapolation would.
double stage_value(const StepLaw& law, const NodeStep& node, double steps, const NodeCurve& later) {
  // The outcomes without a jump come first.
  constexpr std::size_t kSmooth = StepLaw::kBins;
  const double total = std::accumulate(node.masses, node.masses + law.moves.size(), 0.0);
  const double one_step = node.peak + std::log2(total);
  if (steps == 1) return one_step;
  double mass = 0;
  double chance = 0;
  double move = 0;
  double square = 0;
  double landing = 0;
  for (std::size_t i = 0; i < kSmooth; ++i) {
    mass += node.masses[i];
    chance += law.chances[i];
    move += node.masses[i] * law.moves[i];
    square += node.masses[i] * law.moves[i] * law.moves[i];
    landing += node.masses[i] * node.laters[i];
  }
  move /= mass;
  const double smooth = node.peak + std::log2(mass / chance);
  const double end = node.level + steps * (node.drift + move);
  // Three points of Gauss and Hermite's rule stand for where the steps lead.
  const double aside = std::sqrt(3 * steps * std::max(square / mass - move * move, 0.0));
  const double jumps_gain = one_step - smooth;
  const double throughout = steps * (smooth - landing / mass) +
                            (later(end - aside) + 4 * later(end) + later(end + aside)) / 6 +
                            std::min(steps * jumps_gain, 3.0);
  // Where a jump gains much, each step is one more chance of it. The margin stands for what the
  // plain steps may lose, so that this takes over only where the first way fails.
  const double margin = jumps_gain > 1 ? -std::log2(steps) : std::log2(steps);
  return std::max(throughout, one_step + (steps - 1) * node.plain - margin);
}

}  // namespace

ChainTilt::ChainTilt(const StepLaw& law, const StepLosses& losses, kernels::Target target,
                     double spread)
    : law_(&law), target_(target), spread_(std::max(spread, 1e-7)), theta_(2 / spread_) {
  lay_out_stages(losses.believed_move);
  for (std::size_t index = 0; index < stages_.size(); ++index) tabulate(index, losses);
  // As θ goes to 0, log2 H goes to θ times the mean loss.
  constexpr double kSlight = 1e-3;
  mean_ = solve(kSlight, HUGE_VAL, nullptr) / kSlight;
}

void ChainTilt::lay_out_stages(double believed_move) {
  // A stage's moves spread over about two thirds of the gap between nodes, which keeps the
  // recursion stable. The stages of a run then number a few hundred, however many its steps.
  constexpr double kStagesPerSpread = 32;
  const StepLaw& law = *law_;
  const double reach = 9 * law.spread(law.steps()) + 2 * std::abs(law.shifts.back());
  for (std::size_t end = law.steps(); end > 0; end = stages_.back().first_step) {
    const std::size_t left = law.steps() - end + 1;
    double width = law.spread(left);
    if (believed_move > 0) width = std::clamp(believed_move * std::sqrt(left), width / 4, width);
    const double alike = std::pow(width / std::max(law.widths[0], law.spread(1) / 4), 2);
    const double most = std::min(alike, static_cast<double>(left)) / kStagesPerSpread;
    const auto steps = std::clamp<std::size_t>(
        std::max(static_cast<std::size_t>(most), std::min(left / 32, law.steps() / 1024)), 1, end);
    // The demand is at level 0. If no path can get there, the nodes follow the paths.
    const double trend = law.plan.trend[end - 1];
    const double centre = std::abs(trend) < reach ? 0 : trend;
    stages_.push_back(
        {end - steps, steps, Nodes::reaching(centre, 2 * width, std::abs(trend - centre) + reach)});
  }
  std::ranges::reverse(stages_);
}

void ChainTilt::tabulate(std::size_t index, const StepLosses& losses) {
  Stage& stage = stages_[index];
  const Nodes& later = stages_[std::min(index + 1, stages_.size() - 1)].nodes;
  const std::size_t step = stage.first_step + stage.steps - 1;
  const double ceiling = std::min(law_->plan.ceiling, 100.0);
  std::vector<double> next(law_->moves.size());
  stage.losses.resize(stage.nodes.size() * next.size());
  for (std::size_t node = 0; node < stage.nodes.size(); ++node) {
    const double level = stage.nodes.level(node);
    for (std::size_t i = 0; i < next.size(); ++i) {
      const double landing = law_->drifted(step, level) + law_->moves[i];
      stage.landings.push_back(static_cast<std::uint16_t>(later.nearest(landing)));
      next[i] = std::min(landing, ceiling);
    }
    losses.of_moves(step, std::min(level, ceiling), next, &stage.losses[node * next.size()]);
    if (losses.lag) stage.lags.push_back(losses.lag(step, std::min(level, ceiling)));
  }
}

void ChainTilt::tame_beyond(double score) {
  const std::span<const double> chances = law_->chances;
  for (Stage& stage : stages_) {
    const auto losses_at = [&](std::size_t node) {
      return std::span(stage.losses).subspan(node * chances.size(), chances.size());
    };
    std::vector<double> squares;
    for (std::size_t node = 0; node < stage.nodes.size(); ++node) {
      double& square = squares.emplace_back();
      for (std::size_t i = 0; const double loss : losses_at(node))
        square += chances[i++] * loss * loss;
    }
    const std::size_t end = stage.first_step + stage.steps;
    const double trend = law_->plan.trend[end - 1];
    const double reach = score * law_->spread(end);
    const double most = *std::max_element(squares.data() + stage.nodes.nearest(trend - reach),
                                          squares.data() + stage.nodes.nearest(trend + reach) + 1);
    for (std::size_t node = 0; node < squares.size(); ++node) {
      if (squares[node] <= most) continue;
      const auto scale = static_cast<float>(std::sqrt(most / squares[node]));
      for (float& loss : losses_at(node)) loss *= scale;
    }
  }
}

double ChainTilt::solve(double theta, double loss, Steering* steering) const {
  const StepLaw& law = *law_;
  const std::size_t outcomes = law.moves.size();
  const auto exp2_in_place = kernels::kernel_set<double>(target_).exp2;
  // The other steps are taken to lose their share of the mean.
  const double cap = loss - mean_ * (1 - 1 / static_cast<double>(law.steps()));
  std::vector<double> values(stages_.back().nodes.size());
  std::vector<double> masses;
  std::vector<double> laters;
  NodeCurve later(stages_.back().nodes, values);
  for (std::size_t index = stages_.size(); index-- > 0;) {
    const Stage& stage = stages_[index];
    const std::size_t step = stage.first_step + stage.steps - 1;
    std::vector<NodeStep> nodes(stage.nodes.size());
    masses.assign(kernels::padded(stage.losses.size()), 0);
    laters.resize(stage.losses.size());
    for (std::size_t node = 0, at = 0; node < nodes.size(); ++node, at += outcomes) {
      const double from = stage.nodes.level(node);
      const double drifted = law.drifted(step, from);
      double peak = -HUGE_VAL;
      double plain = 0;
      for (std::size_t i = 0; i < outcomes; ++i) {
        const double gain = theta * std::min<double>(stage.losses[at + i], cap);
        laters[at + i] = later.near(stage.landings[at + i], drifted + law.moves[i]);
        peak = std::max(peak, masses[at + i] = gain + laters[at + i]);
        plain += law.chances[i] * gain;
      }
      for (std::size_t i = 0; i < outcomes; ++i)
        masses[at + i] = std::max(masses[at + i] - peak, -500.0);
      nodes[node] = {from, drifted - from, peak, plain, &masses[at], &laters[at]};
    }
    exp2_in_place(masses.data(), stage.losses.size());

    values.clear();
    std::vector<double> lags;
    for (const NodeStep& node : nodes) {
      std::transform(node.masses, node.masses + outcomes, law.chances.begin(), node.masses,
                     std::multiplies());
      const auto steps = static_cast<double>(stage.steps);
      values.push_back(stage_value(law, node, steps, later));
      if (stage.lags.empty()) continue;
      // A loss that is linear in a normal score shifts its mean by this, and adds half the square
      // of that to ln H. The lag's mean square is about 0.45.
      const auto [rate, lost] = stage.lags[values.size() - 1];
      const double push = std::min(theta * std::numbers::ln2 * lost * law.widths[0], 1.5);
      values.back() += steps * 0.45 * push * push / 2 * std::numbers::log2e;
      lags.insert(lags.end(), {rate, push});
    }
    if (steering != nullptr)
      steering->add_stage(stage.first_step, stage.steps, stage.nodes, masses, lags);
    later = NodeCurve(stage.nodes, values);
  }
  return later(law.plan.trend[0]);
}

double ChainTilt::tighten(double loss, double ratio) {
  const auto bound = [&](double theta) { return solve(theta, loss, nullptr) - theta * loss; };
  std::array x{theta_ / ratio, theta_, theta_ * ratio};
  std::array y{bound(x[0]), bound(x[1]), bound(x[2])};
  // A bound far below any chance that is asked for need not be found exactly.
  constexpr double kOutOfReach = -300;
  for (int moves = 0; moves < 30 && y[1] > kOutOfReach && std::min(y[0], y[2]) < y[1]; ++moves) {
    // The bound is convex, and 0 at θ = 0. So where it is not below 0, a lower θ is better.
    if (y[0] < y[2] || y[0] >= 0) {
      x = {x[0] / ratio, x[0], x[1]};
      y = {bound(x[0]), y[0], y[1]};
    } else {
      x = {x[1], x[2], x[2] * ratio};
      y = {y[1], y[2], bound(x[2])};
    }
  }
  // The lowest point of the parabola through the three.
  const double left = (y[1] - y[0]) / (x[1] - x[0]);
  const double bend = ((y[2] - y[1]) / (x[2] - x[1]) - left) / (x[2] - x[0]);
  theta_ = bend > 0 ? std::clamp((x[0] + x[1] - left / bend) / 2, x[0], x[2]) : x[1];
  return y[1];
}

double ChainTilt::loss_with(double chance) {
  // Chernoff's bound is about so many times the chance, in a far tail.
  const double wanted = std::log2(std::min(10 * chance, std::sqrt(chance)));
  double excess = spread_ * std::sqrt(-2 * std::log(chance));
  // Newton's method, as the bound's logarithm falls with the loss at the rate θ.
  for (int round = 0; round < 12; ++round) {
    const double miss = tighten(mean_ + excess, round == 0 ? 1.6 : 1.25) - wanted;
    const double next = std::clamp(excess + miss / theta_, excess / 4, excess * 16);
    // A loss that no path can reach has no least bound, so its θ is no guide to the next.
    if (miss < 4 * wanted) theta_ = 2 / spread_;
    // A heavy tail needs a θ in proportion to 1 / excess, and a search from there.
    if (next > 2 * excess || next < excess / 2) theta_ *= excess / next;
    excess = next;
    if (std::abs(miss) < 1.5) break;
  }
  return mean_ + excess;
}

Steering ChainTilt::towards(double loss) {
  tighten(loss, 1.12);
  Steering steering(*law_);
  solve(theta_, loss, &steering);
  return steering;
}

}  // namespace firmwatt
