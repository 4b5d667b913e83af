#include "engine/sampling/steering/steering.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <utility>

#include "kernels/kernels.hpp"

namespace firmwatt {
namespace {

using kernels::kKnotGap;
using kernels::kMapKnots;

constexpr int kDroppedBits = 52 - kernels::kNodeBits;

/// 1 plus the distance of a node from the centre, in units.
double node_distance(std::size_t count) {
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(1.0) + (count << kDroppedBits));
}

/// The inverse, rounded to the nearest node, as the kernel finds it.
std::size_t nodes_out(double distance) {
  return (std::bit_cast<std::uint64_t>(distance) - std::bit_cast<std::uint64_t>(1.0) +
          (1ULL << (kDroppedBits - 1))) >>
         kDroppedBits;
}

/// The normal score that parts two chances, within 5e-4 (Abramowitz and Stegun, 26.2.23).
double rough_score(double below, double above) {
  const double tail = std::max(std::min(below, above) / (below + above), 1e-300);
  const double t = std::sqrt(-2 * std::log(tail));
  const double size = t - (2.515517 + t * (0.802853 + t * 0.010328)) /
                              (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
  return below < above ? -size : size;
}

/// The knots' own rough scores. Interpolating at these makes the roughness cancel.
const std::array<double, kMapKnots>& knot_scores() {
  static const auto kScores = [] {
    std::array<double, kMapKnots> scores{};
    for (std::size_t knot = 0; knot < kMapKnots; ++knot) {
      const double z = kKnotGap * (static_cast<double>(knot) - kernels::kMiddleKnot);
      scores[knot] =
          rough_score(std::erfc(-z / std::numbers::sqrt2), std::erfc(z / std::numbers::sqrt2));
    }
    return scores;
  }();
  return kScores;
}

/// The map that gives normal draws these masses in the bins. It is interpolated in normal scores,
/// in which it is a straight line if the masses are those of a normal law.
void fill_map(const double* masses, double* map) {
  constexpr std::size_t kBins = StepLaw::kBins;
  // Each tail is summed from its own end, so that neither is lost in rounding.
  std::array<double, kBins + 1> below{};
  std::array<double, kBins + 1> above{};
  for (std::size_t bin = 0; bin < kBins; ++bin) {
    below[bin + 1] = below[bin] + masses[bin];
    above[kBins - 1 - bin] = above[kBins - bin] + masses[kBins - 1 - bin];
  }
  constexpr double kBeforeFirstKnot = 1e-6;
  std::size_t edge = 1;
  while (below[edge] < kBeforeFirstKnot * below[kBins]) ++edge;
  double low = rough_score(below[edge - 1], above[edge - 1]);
  double high = rough_score(below[edge], above[edge]);
  for (std::size_t knot = 0; knot < kMapKnots; ++knot) {
    const double score = knot_scores()[knot];
    for (; high < score; high = rough_score(below[edge], above[edge])) {
      low = high;
      ++edge;
    }
    map[knot] = StepLaw::bin_edge(edge - 1) + StepLaw::kBinWidth * (score - low) / (high - low);
  }
  // Tails thinner than the true ones would give weights without bound.
  map[0] = std::min(map[0], map[1] - kKnotGap);
  map[kMapKnots - 1] = std::max(map[kMapKnots - 1], map[kMapKnots - 2] + kKnotGap);
}

/// The draw that a map turns into this score, and the draw's slope against the score.
std::pair<double, double> invert_map(const double* map, double score) {
  std::size_t knot = 0;
  // A binary search without branches, as they would be mispredicted.
  for (std::size_t stride = kMapKnots / 2; stride != 0; stride /= 2)
    knot += stride * static_cast<std::size_t>(map[knot + stride] <= score);
  knot = std::min(knot, kMapKnots - 2);
  const double slope = kKnotGap / (map[knot + 1] - map[knot]);
  return {
      kKnotGap * (static_cast<double>(knot) - kernels::kMiddleKnot) + slope * (score - map[knot]),
      slope};
}

}  // namespace

Nodes Nodes::reaching(double centre, double unit, double reach) {
  return {centre, unit, nodes_out(1 + reach / unit) + 1};
}

double Nodes::level(std::size_t node) const {
  return node < half ? centre - unit * (node_distance(half - node) - 1)
                     : centre + unit * (node_distance(node - half) - 1);
}

std::size_t Nodes::nearest(double level) const {
  const std::size_t out = std::min(nodes_out(1 + std::abs(level - centre) / unit), half);
  return level < centre ? half - out : half + out;
}

Steering Steering::none(const StepLaw& law) {
  Steering steering(law);
  steering.add_stage(0, law.steps(), {}, law.chances);
  return steering;
}

void Steering::add_stage(std::size_t first_step, std::size_t steps, const Nodes& nodes,
                         std::span<const double> masses, std::span<const double> lags) {
  // A defensive mixture (Hesterberg, 1995): about one path in ten takes a step by the true law, so
  // no flaw of the masses can rule a move out.
  const double defensive = 0.1 / static_cast<double>(law_->steps());
  const std::size_t kinds = law_->kinds();
  const std::size_t outcomes = law_->chances.size();
  const std::size_t places = 2 * (nodes.half + 1);
  std::vector<double> maps(kinds * places * kMapKnots);
  std::vector<double> chances(2 * kinds * places);
  std::vector<double> placed_lags;
  std::vector<double> mixed(outcomes);
  for (std::size_t place = 0; place < places; ++place) {
    const std::size_t node = place % 2 == 0 ? nodes.half + place / 2 : nodes.half - place / 2;
    const std::span<const double> own = masses.subspan(node * outcomes, outcomes);
    const double scale = (1 - defensive) / std::accumulate(own.begin(), own.end(), 0.0);
    for (std::size_t i = 0; i < outcomes; ++i)
      mixed[i] = scale * own[i] + defensive * law_->chances[i];
    if (!lags.empty()) placed_lags.insert(placed_lags.end(), {lags[2 * node], lags[2 * node + 1]});
    double at_least = 0;
    for (std::size_t kind = kinds; kind-- > 0;) {
      const auto sum_of = [&](const std::vector<double>& values) {
        const double* first = &values[kind * StepLaw::kBins];
        return std::accumulate(first, first + StepLaw::kBins, 0.0);
      };
      const std::size_t row = kind * places + place;
      fill_map(&mixed[kind * StepLaw::kBins], &maps[row * kMapKnots]);
      chances[2 * row] = at_least += sum_of(mixed);
      chances[2 * row + 1] = sum_of(law_->chances) / sum_of(mixed);
    }
  }
  std::fill_n(&stage_of_[first_step], steps, static_cast<std::uint32_t>(stages_.size()));
  stages_.push_back({nodes.centre, 1 / nodes.unit, node_distance(nodes.half), places, maps.data(),
                     chances.data(), lags.empty() ? nullptr : placed_lags.data()});
  for (std::vector<double>* table : {&maps, &chances, &placed_lags})
    tables_.push_back(std::move(*table));
}

std::vector<Steering::Path> Steering::replay(kernels::Target target, std::uint64_t seed,
                                             std::span<const std::size_t> indices) const {
  constexpr std::size_t kLanes = kernels::kMaxLanes;
  std::vector<double> powers((law_->steps() + 1) * kLanes);
  std::array<double, kLanes> weights{};
  std::vector<Path> paths;
  kernels::Batch batch{seed, 0, 0};
  for (const std::size_t index : indices) {
    // Close indices share one run of the kernel.
    if (index >= batch.first + batch.count) {
      batch = {seed, index, std::min(kLanes, indices.back() + 1 - index)};
      with_plan(batch, weights.data(), [&](kernels::GenerationPlan<double> plan) {
        plan.ceiling = std::numeric_limits<double>::infinity();
        kernels::kernel_set<double>(target).paths(plan, batch, {powers.data(), kLanes});
      });
    }
    const std::size_t lane = index - batch.first;
    std::vector<double> levels{law_->plan.trend[0]};
    for (std::size_t step = 1; step <= law_->steps(); ++step)
      levels.push_back(std::log2(std::clamp(powers[step * kLanes + lane], 1e-300, 1e300)));
    paths.push_back({weights[lane], std::move(levels)});
  }
  return paths;
}

// This undoes each step of kernels/generators/steered-inl.hpp. A move's kind is not seen, so each
// of its two densities is a sum over the kinds.
double Steering::log_likelihood_ratio(std::span<const double> levels) const {
  // The ratio is `factor` times exp(exponent), which spares most steps a logarithm.
  constexpr std::size_t kStepsPerLog = 8;
  const StepLaw& law = *law_;
  double exponent = 0;
  double factor = 1;
  double lag = 0;
  for (std::size_t step = 0; step < law.steps(); ++step) {
    const kernels::SteeringStage& stage = stages_[stage_of_[step]];
    const double off_centre = levels[step] - stage.centre;
    const std::size_t place =
        2 * nodes_out(std::min(1 + std::abs(off_centre) * stage.scale, stage.farthest)) +
        (off_centre < 0 ? 1 : 0);
    const double move = levels[step + 1] - law.drifted(step, levels[step]);
    const double push = stage.lags == nullptr ? 0 : lag * stage.lags[2 * place + 1];
    double steered = 1e-300;
    double plain = 1e-300;
    for (std::size_t kind = 0; kind < law.kinds(); ++kind) {
      const std::size_t row = kind * stage.places + place;
      const double score = (move - law.shifts[kind]) / law.widths[kind];
      if (law.kinds() > 1 && std::abs(score) > StepLaw::kLargestScore) continue;
      const auto [drawn, slope] = invert_map(stage.maps + row * kMapKnots, score - push);
      if (law.kinds() == 1) {
        exponent += (score - drawn) * (score + drawn) / 2;
        factor *= slope;
      } else {
        const double height = law.kind_chances[kind] / law.widths[kind];
        plain += height * std::exp(-score * score / 2);
        steered += height * std::exp(-drawn * drawn / 2) * slope / stage.chances[2 * row + 1];
      }
    }
    if (law.kinds() > 1) exponent += std::log(steered / plain);
    if (step % kStepsPerLog == 0) exponent += std::log(std::exchange(factor, 1));
    if (stage.lags != nullptr) lag = std::clamp(lag + move * stage.lags[2 * place], -1.0, 1.0);
  }
  return exponent + std::log(factor);
}

}  // namespace firmwatt
