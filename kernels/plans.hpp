// What the kernels read: constants and tables that the engine computes once for a run.
// Power is in units of the demand, and T is the working precision.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include "kernels/math/numbers.hpp"

namespace firmwatt::kernels {

/// No target has more lanes than this. Output arrays are padded to a multiple of it.
inline constexpr std::size_t kMaxLanes = 32;

constexpr std::size_t padded(std::size_t count) {
  return (count + kMaxLanes - 1) / kMaxLanes * kMaxLanes;
}

/// So many steps go from a generator to an evaluator at a time. It is even, so that no pair of
/// draws straddles two tiles.
inline constexpr std::size_t kTileSteps = 128;

/// The normal draws of a site model's paths, in the order in which its walk takes them. The walk
/// keeps this up, and holds as many of a batch's paths as there is room for.
struct SharedWeather {
  void* draws = nullptr;  ///< On a cache line.
  std::size_t bytes = 0;
  /// What decides the draws: the seed, the steps, the number of series and a spell's steps.
  std::array<std::uint64_t, 4> shape{};
  std::uint64_t first_path = 0;
  std::uint64_t end_path = 0;
};

/// Where cases that run in turn on one batch keep their work for each other. They must have the
/// same steps, precision, sampler and target. Sharing changes no bit of any result.
struct SharedStages {
  /// A walk takes either normal draws, or their running sums.
  enum class Draws : std::uint8_t { kNone, kNormals, kSums };

  /// Each of these is null if nothing is to be kept, or else has stage_bytes() on a cache line.
  void* draws = nullptr;
  void* levels = nullptr;
  void* powers = nullptr;  ///< Null just when `levels` is.
  /// The kernel sets these two as it fills the memory. The caller clears both for a new batch, and
  /// the second for a case with other paths.
  Draws draws_held = Draws::kNone;
  bool holds_paths = false;
  SharedWeather weather{};  ///< A site model uses this in place of all the rest.
};

/// Room for a batch's tiles on any target. A tile has a row more than steps, and a short heading.
constexpr std::size_t stage_bytes(std::size_t paths, std::size_t steps) {
  constexpr std::size_t kBytesPerLane = (kTileSteps + 1) * sizeof(double) + 56;
  return padded(paths) * ((steps + kTileSteps - 1) / kTileSteps) * kBytesPerLane;
}

/// The paths first, first + 1, ..., first + count - 1 of one seed.
struct Batch {
  std::uint64_t seed;
  std::uint64_t first;
  std::size_t count;
  SharedStages* shared = nullptr;  ///< Null unless other cases run on the same batch.
};

/// Figure f of the batch's path i goes to data[f * stride + i].
struct Columns {
  double* data;
  std::size_t stride;
};

/// How a path's walk W moves in a step, given a normal draw Z.
enum class Motion : std::uint8_t {
  kBrownian,   ///< W += volatility * Z.
  kReverting,  ///< W = decay * W + volatility * Z.
  kJumping,    ///< W += shift[n] + width[n] * Z, for a Poisson count n.
  kResampled,  ///< W += the next move of a block.
  kSteered,    ///< W = decay * W + a move from the tables of a SteeringPlan.
  // These give powers, which may be 0 or negative, in place of a walk.
  kWeather,   ///< The site model's weather, looked up in its tables.
  kRecorded,  ///< Path i reads a record from its row i on.
  kPooled,    ///< Several plants, each a Brownian walk. The power is the sum of those that supply.
  // In these, each path draws the parameters of its walk.
  kUncertain,       ///< As kBrownian or kReverting.
  kUncertainJumps,  ///< As kJumping.
};

/// Indexed by the number of jumps in a step.
template <typename T>
struct JumpPlan {
  const T* at_least;  ///< The chance of so many or more. It ends with 0.
  const T* shift;
  const T* width;
  std::size_t usual;  ///< Counts up to this are tried without a branch. It affects only speed.
};

/// On average.
inline constexpr double kMostJumpsPerStep = 20;

/// The parameters that a path can draw, by their places in its stream. Those of different processes
/// share a place.
enum UncertainParameter : std::uint8_t {
  kDrawnSigma,
  kDrawnMu,
  kDrawnJumpRate,
  kDrawnJumpMean,
  kDrawnJumpStd,
  kDrawnParameters = 6,  ///< Draws come in pairs.
  kDrawnReversion = kDrawnMu,
  kDrawnLongRun = kDrawnJumpRate,
};

/// A parameter's normal draw is kept within plus or minus this.
inline constexpr double kUncertainReach = 6;

/// A path has value + spread * Z for mu, the long-run level and the jumps' mean, and value *
/// 2^(spread * Z) for the rest. Time is in steps, and power in levels above the start.
template <typename T>
struct UncertainPlan {
  std::array<T, kDrawnParameters> value{};
  std::array<T, kDrawnParameters> spread{};
  std::size_t pairs = 0;  ///< The draws that are needed.
  bool reverts = false;
};

/// The circular block bootstrap. A block starts at a random one of the `count` measured moves, and
/// takes every stride-th from there, wrapping round at the end.
template <typename T>
struct BootstrapPlan {
  const T* moves;
  std::uint32_t count;
  std::uint32_t stride;
  std::size_t block_steps;
};

/// Where a path's normal draws come from. Unless they are independent, a batch has one path, or
/// starts at a multiple of kMaxLanes.
enum class Draws : std::uint8_t {
  kIndependent,
  kMirrored,  ///< Path 2j + 1 has the opposite draws of path 2j.
  kBridged,   ///< Sobol points fix their running sum at a few knots.
};

/// So many consecutive paths make one Sobol net, with a scrambling of its own.
inline constexpr std::size_t kNetPaths = 256;
inline constexpr std::size_t kMaxKnots = 16;

/// With S the running sum at each knot, and S[0] = 0 at the start:
/// S[knot] = left_share * S[left] + right_share * S[right] + width * Z.
template <typename T>
struct BridgeSplit {
  std::size_t knot;
  std::size_t left;
  std::size_t right;
  T left_share;
  T right_share;
  T width;
};

/// The step's draw is pull * (S[knot] - the running sum so far) + width * Z.
template <typename T>
struct BridgeStep {
  std::size_t knot;
  T pull;
  T width;
};

template <typename T>
struct BridgePlan {
  std::size_t knots;
  const BridgeSplit<T>* splits;  ///< One for each knot, in the order of Sobol's dimensions.
  const BridgeStep<T>* steps;
  const std::uint32_t* points;  ///< kNetPaths + kMaxLanes for each dimension, bits reversed.
};

inline constexpr std::size_t kTiltCells = 49;

/// Importance sampling. At step k the walk is in the cell nearest to slope[k] * W + offset[k], and
/// its draw Z becomes shift + width * Z. Those tables have kTiltCells values for each step.
template <typename T>
struct TiltPlan {
  const T* slope;
  const T* offset;
  const T* shift;
  const T* width;
  const T* log2_width;
  /// Path i's likelihood ratio goes to weights[i - first_path].
  double* weights;
  std::uint64_t first_path;
};

/// A steered path's draw goes through a map that is straight between so many even knots.
inline constexpr std::size_t kMapKnots = 32;
inline constexpr double kKnotGap = 0.3;
inline constexpr double kMiddleKnot = (kMapKnots - 1) / 2.0;
/// The levels that have maps of their own number 2 to this in each octave of their distance.
inline constexpr int kNodeBits = 3;
/// A weight is kept within 2 to plus or minus this, so that its square is a normal number.
inline constexpr double kWeightOctaves = 400;

/// The tables of some consecutive steps. A path's distance is 1 + scale * |level - centre|, up to
/// `farthest`. Its place is twice the number of the node nearest to that, plus 1 below the centre.
struct SteeringStage {
  double centre;
  double scale;
  double farthest;
  std::size_t places;
  // For each kind of move and then each place:
  const double* maps;
  /// The chance of drawing this kind or a later one, and the kind's true chance over its own.
  const double* chances;
  /// Unless null, a path has a *lag* from -1 to 1, and these are two numbers for each place: how
  /// much of a move adds to the lag, and how much of the lag adds to the score.
  const double* lags;
};

/// Importance sampling of a far tail, in f64. A move of kind n is shift[n] + width[n] * its score.
struct SteeringPlan {
  const SteeringStage* stages;
  const std::uint32_t* stage_of;  ///< For each step.
  std::size_t kinds;
  const double* shift;
  const double* width;
  /// Path i's likelihood ratio goes to weights[i - first_path].
  double* weights;
  std::uint64_t first_path;
};

/// A site model has at most so many series, each of them a plant or a load.
inline constexpr std::size_t kMostSiteSeries = 16;
/// The weather of a series is its slow part, its fast part and its score z.
inline constexpr std::size_t kWeatherParts = 3;
/// The knots of a site's table, which lie evenly over the normal scores from -4 to 4.
inline constexpr std::size_t kSiteKnots = 65;
/// It stands for log2 of 0, and is low enough to saturate every policy.
inline constexpr double kLevelOfZero = -1e6;

/// One series at one time: its share of its peak is min(envelope * table(slope * z + offset), 1).
template <typename T>
struct SiteRow {
  T slope;
  T offset;
  T envelope;
  std::uint32_t table;  ///< Where the table starts.
};

/// With normal draws Z and the spell's roughness h, a step is u = slow * u + slow_width * h * Z1,
/// v = fast * v + fast_width * h * Z2, and z = smoothing * z + u + v.
template <typename T>
struct SiteSeriesPlan {
  T slow;
  T fast;
  T smoothing;
  T slow_width;
  T fast_width;
  T weight;  ///< Its peak, which is negative if it counts against the sum.
  const SiteRow<T>* rows;
  const T* tables;
};

/// The power of a path is min(constant + the weighted sum of the series, ceiling).
template <typename T>
struct SitePlan {
  std::size_t count;
  const SiteSeriesPlan<T>* series;
  /// Lower triangular factors, in square matrices: of the correlation of the series' draws, and of
  /// the covariance of the weather at grid point 0.
  const T* mixing;
  const T* start_factor;
  const T* start_mean;
  std::size_t spell_steps;  ///< At least 2.
  T constant;
  T ceiling;
  T first_power;
  /// No power is above 2 to this. Smaller powers than 2^-46 of that have the level of 0.
  int highest_level;
};

/// With S[j] the running sum of the draws of stream j, plant i has at grid point k
/// log2 P = start[i] + drift[i] * k + the sum over j <= i of loadings[i * count + j] * S[j].
template <typename T>
struct PlantsPlan {
  std::size_t count;
  const double* start;
  const double* drift;
  const T* loadings;
  std::span<const std::size_t> drawn;      ///< The streams whose column of loadings is in use.
  std::span<const std::size_t> suppliers;  ///< The plants that count in the sum.
  /// Whether the evaluator reads that sum only in a tile's first and last rows.
  bool sums_ends_only = false;
};

/// log2 P[k] = min(trend[k] + W[k], ceiling), with W[0] = 0.
template <typename T>
struct GenerationPlan {
  std::size_t steps;
  const T* trend;  ///< It has one spare value, because draws come in pairs.
  T volatility;
  Motion motion = Motion::kBrownian;
  T ceiling = std::numeric_limits<T>::infinity();
  T decay = 1;
  T pull = 0;  ///< 1 - decay. f32 uses this, as a short step's decay would round to almost 1.
  JumpPlan<T> jumps{};
  BootstrapPlan<T> bootstrap{};
  const UncertainPlan<T>* uncertain = nullptr;
  /// Samplers apply only to walks that take normal draws from the tile. kBrownian makes its own, so
  /// a sampled GBM runs as kReverting with a decay of 1.
  Draws draws = Draws::kIndependent;
  const TiltPlan<T>* tilt = nullptr;
  BridgePlan<T> bridge{};
  const SitePlan<T>* site = nullptr;
  std::size_t first_row = 0;  ///< The site's row at grid point 0.
  bool wants_levels = false;  ///< Whether kWeather must give levels as well as powers.
  /// For kRecorded. It has kMaxLanes values to spare at its end.
  const T* record = nullptr;
  PlantsPlan<T> plants{};
  /// Whether the kernel `paths` follows the sum's columns with those of each plant.
  bool records_plants = false;
  const SteeringPlan* steering = nullptr;
};

/// The kernels' Φ takes its argument times this, which saves the series of f64 a multiplication.
template <typename T>
inline constexpr long double kCdfScale = sizeof(T) == sizeof(double) ? long_numbers::kInvSqrt3 : 1;

/// A policy that is a table of the units sold, with a row for each step. They are interpolated
/// between knots in log2 P. Where the knots are evenly spaced, a level's position among them is
/// scale * level + shift. Otherwise that picks one of many even cells, which hold one knot at most.
template <typename T>
struct TablePlan {
  const T* sold;  ///< Each row repeats its last value.
  const std::uint32_t* row_starts;
  T last_knot;
  T scale;
  T shift;
  /// Null for even knots. For each cell: the level and the position of a knot, and how fast the
  /// position changes with the level below and above it.
  const T* cells = nullptr;
  T last_cell = 0;
};

/// Rebalancing with real equipment.
template <typename T>
struct ExchangePlan {
  T loss;
  T band;
  T block;  ///< 0 if blocks can be split.
  T first_sold;
  /// Unless null, the holding moves only to the nearer edge of Whalley and Wilmott's band. At step
  /// k that is 2^(log2_width[k] - (log2 P + d-^2 log2 e) / 3) units wide on each side.
  const T* log2_width = nullptr;
  const TablePlan<T>* widths = nullptr;  ///< Unless null, a table gives that width instead.
  bool has_band = false;                 ///< Of either kind.
};

/// A run has at most so many plants. With a twin for each, the kernels walk twice as many.
inline constexpr std::size_t kMostPlants = 32;
/// The hedge of several plants keeps its weights for at most so many steps.
inline constexpr std::size_t kMostStepsOnWeights = 8;
/// A plant's weight is its power times e to its shift, which stays within these. They bind only
/// where a holding is close to 0 or -1.
inline constexpr double kLeastShift = -12;
inline constexpr double kLargestShiftScore = 4;
/// Where plants cancel, a variance below this share of the largest plant's is rounding noise.
template <typename T>
inline constexpr T kLeastVariance = sizeof(T) == sizeof(double) ? T(1e-14) : T(1e-6);
/// At this σ√τ, Φ is a step function, which is the limit at σ = 0.
inline constexpr long double kNarrowestWidth = 1e-25L;

/// Up to this σ√T, f32 takes a quicker Φ. Beyond it, the error in that one's far tail would matter.
inline constexpr double kWidestShortTail = 1;

/// Where plants move against each other, their law is split into at most so many parts.
inline constexpr std::size_t kMostParts = 15;

/// The hedge of several plants' sum, whose policy kernels/evaluators/pooled_policy-inl.hpp states.
template <typename T>
struct PoolPlan {
  std::span<const std::size_t> exchanged;  ///< The plants whose units are held.
  /// Of the suppliers' logarithms within a part, over the largest variance of a supplier.
  const T* covariance;
  const T* width;  ///< At each step, σ√τ of the supplier with that variance.
  const T* inverse_width;
  std::span<const T> chances;  ///< Of each part.
  const T* first_shifts;       ///< For each part and then each supplier, as are the next.
  /// With several parts: a supplier's mean in the part, over its whole mean. Those for step k start
  /// at mean_starts[k].
  const T* means;
  const std::uint32_t* mean_starts;
  std::size_t steps_on_weights;  ///< A power of 2.
  /// For each exchanged plant and then each supplier, the power of the first that stands in for one
  /// of the second. Null if they are the same plants.
  const T* proxies;
  bool has_short_tail;  ///< Whether no supplier's σ√T passes kWidestShortTail.
};

/// The battery that the hedge holds. The most that it gives goes to `column`, and the sum over the
/// steps to the next. Both are negated, as a tally's cover is taken from its low end.
template <typename T>
struct HedgeBatteryPlan {
  T limit;  ///< Infinite if there is none.
  T first_portfolio;
  std::size_t column;
};

/// All but the first are filled only with an ExchangePlan.
enum HedgeColumn : std::uint8_t { kHedgeError, kRebalances, kLostPower, kHedgeColumns };

template <typename T>
struct HedgePlan {
  GenerationPlan<T> generation;
  bool full_contract;
  /// At step k, d- = slope[k] * log2 P + offset[k], times kCdfScale for the deficit contract.
  const T* slope;
  const T* offset;
  /// The full contract holds -density_scale[k] * exp(-d-^2 / 2) units.
  const T* density_scale;
  /// V[0] less the payoff at P[0]. Starting here keeps rounding small where V is close to D.
  T time_value;
  const ExchangePlan<T>* exchange = nullptr;  ///< Null if rebalancing is free and exact.
  /// In f32, if every step x of the level is small: (2^x - 1) / x as a polynomial. With it the
  /// kernel also takes a quicker Φ. Otherwise null.
  const std::array<T, 4>* step_growth = nullptr;
  const TablePlan<T>* table = nullptr;           ///< Takes the place of the formula, unless null.
  const PoolPlan<T>* pool = nullptr;             ///< Likewise, for several plants.
  const HedgeBatteryPlan<T>* battery = nullptr;  ///< Null unless the battery is followed.
};

/// One step of a traced hedge: the units held over it, then the state at its end. With several
/// plants a step has one of these for each, and the first holds the gains.
struct HedgeStep {
  double generation_units;
  double power;
  double gains;
};

/// A battery with limits. Energy is in units of the demand times half a step.
template <typename T>
struct BatteryPlan {
  T power;
  T stock;  ///< The initial charge.
  T room;   ///< The capacity less that.
  /// A request within these of a limit is met, so that rounding causes no loss of load.
  T power_slack;
  T energy_slack;
  T charge_efficiency;
  T discharge_efficiency;
  T capacity_per_stock;  ///< 0 if the battery starts empty.
  bool absorbs;
};

/// Tables indexed by an interval's length n in steps.
template <typename T>
struct ReservePlan {
  GenerationPlan<T> generation;
  std::size_t fixed_length;  ///< 0 for the adaptive rule.
  T tolerance;
  const T* growth;     ///< g(μΔ).
  const T* spread;     ///< J = spread * P^2 + max(0, growth * P - 1)^2.
  const T* threshold;  ///< Lengths up to n pass while P <= threshold[n]; -1 past the horizon.
  /// A lookup table that starts the search for a length. The bits of P less those of `lowest`,
  /// shifted by cell_shift, pick a cell. The length is at least shortest[cell] and less than that
  /// plus 2 * search_stride.
  T lowest;
  int cell_shift;
  const std::uint32_t* shortest;
  std::size_t search_stride;
  const BatteryPlan<T>* battery = nullptr;  ///< Null for an ideal battery.
  /// Measured power can be 0, which has no logarithm. If this is positive, powers up to it stand
  /// for 0.
  T no_power = 0;
};

/// The reserve's per-path sums over steps. Integrals count both ends of every step.
enum ReserveColumn : std::uint8_t {
  kSquaredMismatch,
  kPredictedMismatch,
  kIntervals,
  kUnmetIntervals,
  kBatteryEnergy,
  kUnservedEnergy,
  kSpilledEnergy,
  kLossOfLoad,
  kReserveColumns,
  // A BatteryPlan adds these.
  kChargedEnergy = kReserveColumns,
  kDrawnEnergy,
  kUnservedByBattery,
  kLossByBattery,
  kSurvival,
  kEnergyNeeded,
  kBatteryColumns,
};

/// One step of a traced reserve: the decision in force over it, then the power at its end.
struct ReserveStep {
  double steps_left;
  double battery;
  double predicted_mismatch;
  double power;
  /// With a BatteryPlan: its output at both ends of the step, and the energy drawn by then.
  double output[2] = {};
  double drawn = 0;
};

/// A fuelled generator. Fuel is in units of a full tank.
template <typename T>
struct FuelPlan {
  T power;
  T burn_per_power;  ///< In one step, as is the next.
  T idle_burn;
  /// The output that the fuel allows is (fuel - least_fuel) * power_per_fuel.
  T least_fuel;
  T power_per_fuel;
};

/// The generation's power is the net load: the load less what is generated. Each value holds for
/// the step that ends at its grid point. Energy is in units of that power times a step.
template <typename T>
struct OutagePlan {
  GenerationPlan<T> generation;
  T power;
  T capacity;
  T stock;  ///< The initial charge.
  T charge_efficiency;
  T drawn_per_given;  ///< The inverse of the discharge efficiency.
  T slack;            ///< A step that lacks less stored energy than this loses no load.
  const FuelPlan<T>* generator = nullptr;
  const T* stocks = nullptr;  ///< Unless null, path i starts with stocks[i]. Padded as a record.
  /// For a record with no generator: what the store should give in each row, which is the same for
  /// all outages that pass through that row.
  const T* wanted = nullptr;
};

enum OutageColumn : std::uint8_t {
  kStepsSurvived,
  kDeepestDischarge,  ///< Of a battery with no limit on its capacity or its discharge.
  kLargestRest,       ///< The most power that was asked of the battery.
  kEnergyLacked,      ///< What the store would have had to give, to serve the lost load.
  kOutageColumns,
};

/// One step of a traced outage: its flows, then the state at its end.
struct OutageStep {
  double net_load;
  double generator;
  double lacked;
  double stored;
  double fuel;
  double deepest;
};

/// The optimum and its three possible rivals.
inline constexpr std::size_t kMaxPortfolios = 4;

/// A unit's shock is the sum over j < length of factor[start + j] * Z[first_draw + j].
struct FactorRow {
  std::size_t start;
  std::size_t first_draw;
  std::size_t length;
};

/// Portfolio p deviates from its mean by the sum of weights[unit * kMaxPortfolios + p] times the
/// unit's deviation. That is its shock, or 2^(shock + log2_bias[unit]) - 1 for lognormal units.
template <typename T>
struct AllocatePlan {
  std::size_t units;
  std::size_t draws;
  std::size_t portfolios;
  const FactorRow* rows;
  const T* factor;
  const T* log2_bias;  ///< Null for normal units.
  /// If this is null, the weights are worked into the factor, which then has a row of `draws`
  /// values for each portfolio.
  const T* weights;
};

/// With few units, many vectors of paths are drawn together, up to this many draws in each lane, so
/// that the pipeline of Box-Muller's stages stays full.
inline constexpr std::size_t kDrawsAtOnce = 128;

constexpr std::size_t allocate_scratch(std::size_t draws) {
  return (draws + kDrawsAtOnce) * kMaxLanes;
}

}  // namespace firmwatt::kernels
