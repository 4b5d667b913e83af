// Weighting paths by exp(θ · loss) gives a Markov chain, whose steps a backward recursion finds:
// with h[k](x) = E[exp(θ · the loss still to come)], a draw z has the density
// φ(z) · exp(θ · the step's loss) · h[k + 1](where it leads). The tilt is the normal law with that
// mean and variance. So it widens the steps where the gamma is high, and steers paths there.
#include "engine/studies/hedge/importance/tilt.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/studies/hedge/importance/hedge_steps.hpp"
#include "kernels/plans.hpp"

namespace firmwatt {
namespace {

using kernels::kTiltCells;
/// The cells divide ln(P/D) in units of σ√τ, with the demand in the middle one.
constexpr double kCellsPerWidth = 4;
constexpr double kMiddleCell = (kTiltCells - 1) / 2.0;
constexpr std::size_t kTiltNodes = 25;
/// Narrower draws would give weights a heavy tail.
constexpr double kNarrowestDraw = 0.9;

constexpr double node_draw(std::size_t node) {
  return 0.7 * (static_cast<double>(node) - (kTiltNodes - 1) / 2.0);
}

/// By a parabola through the nearest three cells. Lines would add a diffusion of their own.
double between_cells(const std::array<double, kTiltCells>& values, double place) {
  place = std::clamp(place, 0.0, kTiltCells - 1.0);
  const auto cell =
      std::clamp<std::size_t>(static_cast<std::size_t>(2 * place + 1) / 2, 1, kTiltCells - 2);
  const double t = place - static_cast<double>(cell);
  const double below = values[cell - 1] - values[cell];
  const double above = values[cell + 1] - values[cell];
  return values[cell] + t * ((above - below) + t * (above + below)) / 2;
}

class LossChain {
 public:
  explicit LossChain(const Parameters& p)
      : hedge_(p), widest_sigma_(std::fmax(p.sigma, believed_sigma(p))) {
    losses_.reserve(p.steps * kTiltCells * kTiltNodes);
    std::array<double, kTiltNodes> growth{};
    for (std::size_t node = 0; node < kTiltNodes; ++node)
      growth[node] = std::exp(hedge_.drift + hedge_.volatility * node_draw(node));
    for (std::size_t step = 0; step < p.steps; ++step) {
      for (std::size_t cell = 0; cell < kTiltCells; ++cell) {
        const double x = log_power(step, cell);
        const double power = std::exp(x);
        const double held = hedge_.portfolio(step, x, power);
        const double units = hedge_.generation_units(step, x);
        for (std::size_t node = 0; node < kTiltNodes; ++node) {
          const double next = power * growth[node];
          const double due = hedge_.portfolio(
              step + 1, x + hedge_.drift + hedge_.volatility * node_draw(node), next);
          losses_.push_back(static_cast<float>(due - held - units * (next - power)));
        }
      }
    }
  }

  /// Returns ln E[exp(θ · loss)], and leaves in `tilt` the steps that go with θ.
  double solve(double theta, Tilt& tilt) const {
    std::array<double, kTiltCells> later{};
    std::array<double, kTiltCells> now{};
    double total = 0;
    for (std::size_t node = 0; node < kTiltNodes; ++node)
      total += std::exp(-node_draw(node) * node_draw(node) / 2);
    for (std::size_t step = hedge_.steps; step-- > 0; later = now) {
      // After the last step nothing is to come, on any scale.
      const double scale = cells_per_log(std::min<std::size_t>(step + 1, hedge_.steps - 1));
      for (std::size_t cell = 0; cell < kTiltCells; ++cell) {
        const std::size_t index = step * kTiltCells + cell;
        const double centre = kMiddleCell + (log_power(step, cell) + hedge_.drift) * scale;
        std::array<double, kTiltNodes> logs{};
        for (std::size_t node = 0; node < kTiltNodes; ++node) {
          const double z = node_draw(node);
          logs[node] = theta * static_cast<double>(losses_[index * kTiltNodes + node]) - z * z / 2 +
                       between_cells(later, centre + hedge_.volatility * scale * z);
        }
        const double peak = std::ranges::max(logs);
        std::array<double, 3> moments{};
        for (std::size_t node = 0; node < kTiltNodes; ++node) {
          if (logs[node] < peak - 20) continue;
          const double mass = std::exp(logs[node] - peak);
          moments[0] += mass;
          moments[1] += mass * node_draw(node);
          moments[2] += mass * node_draw(node) * node_draw(node);
        }
        now[cell] = peak + std::log(moments[0] / total);
        const double mean = moments[1] / moments[0];
        tilt.shift[index] = mean;
        tilt.width[index] = std::sqrt(
            std::fmax(moments[2] / moments[0] - mean * mean, kNarrowestDraw * kNarrowestDraw));
      }
    }
    return between_cells(later, tilt.offset[0]);
  }

  /// Tables of the right size, with the cells in place.
  [[nodiscard]] Tilt blank_tilt() const {
    Tilt tilt;
    for (std::size_t step = 0; step < hedge_.steps; ++step) {
      tilt.slope.push_back(hedge_.volatility * cells_per_log(step));
      tilt.offset.push_back(kMiddleCell +
                            (hedge_.start + hedge_.drift * static_cast<double>(step)) *
                                cells_per_log(step));
    }
    tilt.shift.resize(hedge_.steps * kTiltCells);
    tilt.width.resize(hedge_.steps * kTiltCells);
    return tilt;
  }

  [[nodiscard]] double volatility() const { return hedge_.volatility; }

 private:
  /// However wide the paths spread, the outer cells stay at powers that a float can hold.
  [[nodiscard]] double cells_per_log(std::size_t step) const {
    return kCellsPerWidth / std::fmin(hedge_.width(step, widest_sigma_), 4);
  }
  [[nodiscard]] double log_power(std::size_t step, std::size_t cell) const {
    return (static_cast<double>(cell) - kMiddleCell) / cells_per_log(step);
  }

  HedgeSteps hedge_;
  double widest_sigma_;
  std::vector<float> losses_;  ///< For each step, cell and node.
};

}  // namespace

Tilt tilt_towards(const Parameters& p, double shortfall) {
  const LossChain chain(p);
  Tilt tilt = chain.blank_tilt();
  // Chernoff's bound is convex in θ, and least where the tilted mean loss is the shortfall.
  const auto bound = [&](double theta) { return chain.solve(theta, tilt) - theta * shortfall; };
  // The loss's spread is about a step's volatility, and for the full contract a share of 1.
  double low = 0;
  double best = p.contract == Contract::kFull ? 1 : 1 / chain.volatility();
  double least = bound(best);
  double high = 2 * best;
  for (int doubling = 0; doubling < 12; ++doubling, high *= 2) {
    const double value = bound(high);
    if (!(value < least)) break;
    low = best;
    best = high;
    least = value;
  }
  constexpr double kGoldenShare = 0.382;
  for (int section = 0; section < 7; ++section) {
    const bool upwards = high - best > best - low;
    const double theta = best + kGoldenShare * ((upwards ? high : low) - best);
    if (const double value = bound(theta); value < least) {
      (upwards ? low : high) = best;
      best = theta;
      least = value;
    } else {
      (upwards ? high : low) = theta;
    }
  }
  chain.solve(least < 0 ? best : 0, tilt);
  return tilt;
}

}  // namespace firmwatt
