#include "validation/reference/hedge_law.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "validation/reference/gaussian.hpp"

namespace firmwatt::validation {
namespace {

/// The grid's spacing, in standard deviations of one step. The trapezoid rule's error on a Gaussian
/// falls as exp(-1 / spacing²), so a finer grid changes nothing.
constexpr double kNodeSpacing = 0.5;
constexpr double kGridReach = 7.5;

/// The first four raw moments of the error still to come.
using RawMoments = std::array<double, 4>;

/// Adds `weight` times the moments of `now` plus an error with the moments `later`.
void add_shifted(RawMoments& sum, double weight, double now, const RawMoments& later) {
  sum[0] += weight * (now + later[0]);
  sum[1] += weight * (now * (now + 2 * later[0]) + later[1]);
  sum[2] += weight * (now * (now * (now + 3 * later[0]) + 3 * later[1]) + later[2]);
  sum[3] += weight *
            (now * (now * (now * (now + 4 * later[0]) + 6 * later[1]) + 4 * later[2]) + later[3]);
}

struct Node {
  double power;
  double value;
  RawMoments moments;
};

/// The payoff is not smooth at the demand, so Simpson's rule takes each side of it apart.
RawMoments last_step_moments(const Parameters& p, const Node& node, double units, double drift,
                             double width, double reach) {
  constexpr int kPanels = 256;
  const double kink = std::clamp((std::log(p.demand / node.power) - drift) / width, -reach, reach);
  RawMoments sum{};
  for (const double end : {-reach, reach}) {
    const double h = (end - kink) / kPanels;
    for (int i = 0; h != 0 && i <= kPanels; ++i) {
      const double z = kink + i * h;
      const double next = node.power * std::exp(drift + width * z);
      const double due_if_short = p.contract == Contract::kFull ? p.demand : p.demand - next;
      const double simpson = i == 0 || i == kPanels ? 1 : 2 + 2 * (i % 2);
      add_shifted(sum, simpson * std::abs(h) / 3 * gaussian_density(z),
                  node.value + units * (next - node.power) - (end < 0 ? due_if_short : 0), {});
    }
  }
  return sum;
}

}  // namespace

double amount_due(const Parameters& p, double power) {
  if (p.contract == Contract::kFull) return power < p.demand ? p.demand : 0;
  return std::max(p.demand - power, 0.0);
}

double plain_value(const Parameters& p, double power, double width) {
  if (width == 0) return amount_due(p, power);
  const double d_plus = std::log(p.demand / power) / width + width / 2;
  const double full = p.demand * gaussian_cdf(d_plus);
  return p.contract == Contract::kFull ? full : full - power * gaussian_cdf(d_plus - width);
}

double plain_units(const Parameters& p, double power, double width) {
  const double d_plus =
      power == p.demand ? width / 2 : std::log(p.demand / power) / width + width / 2;
  if (p.contract == Contract::kFull) return -p.demand * gaussian_density(d_plus) / (power * width);
  return -gaussian_cdf(d_plus - width);
}

// The error is the sum over steps of V[k] + a[k] (P[k+1] - P[k]) - V[k+1], whose terms are all
// small. The grid moves with the drift, so a step goes from node to node with no interpolation.
ErrorMoments hedge_error_moments(const Parameters& p) {
  const auto steps = static_cast<int>(p.steps);
  const double dt = p.horizon / steps;
  const double drift = (p.mu - p.sigma * p.sigma / 2) * dt;
  const double width = p.sigma * std::sqrt(dt);
  // A fourth power of P moves the weight of the integrand up by four widths.
  const double reach = kGridReach + 4 * width;
  const auto taps = static_cast<int>(reach / kNodeSpacing);
  std::vector<double> weights;
  for (int j = -taps; j <= taps; ++j)
    weights.push_back(kNodeSpacing * gaussian_density(j * kNodeSpacing));

  std::vector<Node> later;
  for (int step = steps - 1; step >= 0; --step) {
    const auto half = static_cast<int>(reach * std::sqrt(step) / kNodeSpacing);
    const int later_half = static_cast<int>(later.size()) / 2;
    const double width_left = width * std::sqrt(steps - step);
    std::vector<Node> nodes;
    for (int i = -half; i <= half; ++i) {
      const double power = p.p0 * std::exp(drift * step + width * kNodeSpacing * i);
      const double units = plain_units(p, power, width_left);
      Node node{power, plain_value(p, power, width_left), {}};
      if (later.empty()) {
        node.moments = last_step_moments(p, node, units, drift, width, reach);
      } else {
        for (int j = std::max(i - taps, -later_half); j <= std::min(i + taps, later_half); ++j) {
          const Node& next = later[j + later_half];
          add_shifted(node.moments, weights[j - i + taps],
                      node.value - next.value + units * (next.power - power), next.moments);
        }
      }
      nodes.push_back(node);
    }
    later = std::move(nodes);
  }
  const RawMoments& raw = later.front().moments;
  RawMoments central{};
  add_shifted(central, 1, -raw[0], raw);
  const double spread = std::sqrt(central[1]);
  return {raw[0], spread, central[2] / (central[1] * spread),
          central[3] / (central[1] * central[1])};
}

// As a function of the final generation, the error is a tent with its peak at the demand.
double one_step_error_cdf(const Parameters& p, double threshold) {
  const double width = p.sigma * std::sqrt(p.horizon);
  const double units = plain_units(p, p.p0, width);
  const double battery = plain_value(p, p.p0, width) - units * p.p0;
  if (threshold >= battery + units * p.demand) return 1;
  const auto chance_below = [&](double power) {
    if (power <= 0) return 0.0;
    return gaussian_cdf((std::log(power / p.p0) - p.mu * p.horizon) / width + width / 2);
  };
  return chance_below((threshold - battery + p.demand) / (1 + units)) + 1 -
         chance_below((threshold - battery) / units);
}

double one_step_buffer(const Parameters& p) {
  const auto cdf = [&](double threshold) { return one_step_error_cdf(p, threshold); };
  return -crossing(cdf, 1 - p.reliability, -p.demand, p.demand);
}

}  // namespace firmwatt::validation
