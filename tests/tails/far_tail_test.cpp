// --importance aimed at the reliability: its figures, their intervals and its refusals.
#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "engine/runs/job.hpp"
#include "engine/scheduling/target.hpp"
#include "firmwatt/firmwatt.hpp"
#include "io/results/json.hpp"

namespace firmwatt {
namespace {

using testing::Contains;
using testing::HasSubstr;

Parameters far(Parameters p, double reliability = 0.999999, std::uint64_t paths = 40'000) {
  p.reliability = reliability;
  p.paths = paths;
  p.importance = true;
  return p;
}

void expect_agreement(const Estimate& found, double value, double std_error) {
  EXPECT_TRUE(found.reliable);
  EXPECT_NEAR(found.value.value(), value, 4 * std::hypot(found.std_error.value(), std_error));
}

struct Published {
  Parameters p;
  std::array<double, 2> committed;  ///< Each a value and its standard error.
  std::array<double, 2> tail_mean;
};

/// From independent simulations.
std::vector<Published> published_tails() {
  return {{far({}), {9.5376, 0.0052}, {9.758, 0.004}},
          {far({}, 0.999999999), {11.0136, 0.0046}, {11.2177, 0.004}},
          {far({.exchange_loss = 0.01}), {12.097, 0.0078}, {12.3233, 0.004}},
          {far({.process = Process::kJump}), {16.0806, 0.0129}, {16.7715, 0.0104}},
          {far({.process = Process::kMeanReverting, .exchange_loss = 0.01}),
           {12.4479, 0.005},
           {12.6776, 0.005}},
          {far({.policy_sigma = 0.37,
                .exchange_loss = 0.01,
                .policy = Policy::kWhalleyWilmott,
                .risk_aversion = 100}),
           {9.8301, 0.0132},
           {10.0222, 0.0082}}};
}

TEST(FarTails, AgreeWithIndependentSimulations) {
  for (const auto& [p, committed, tail_mean] : published_tails()) {
    const HedgeResult result = hedge(p);
    expect_agreement(result.committed_power, committed[0], committed[1]);
    expect_agreement(result.committed_tail_mean, tail_mean[0], tail_mean[1]);
    EXPECT_DOUBLE_EQ(*result.buffer.value + result.initial.portfolio,
                     *result.committed_power.value);
    EXPECT_GT(result.importance.value().plain_paths_per_path * (1 - p.reliability), 0.005);
  }
}

TEST(FarTails, OfTheStaticPolicyHaveTheirClosedForm) {
  // It commits the deficit at a quantile of the last power, whose score at 1e-9 is this.
  constexpr double kScore = -5.997807015;
  const Parameters p = far({.steps = 48, .policy = Policy::kStatic}, 0.999999999);
  const double width = p.sigma * std::sqrt(p.horizon);
  const double power = p.p0 * std::exp(p.mu * p.horizon + width * (kScore - width / 2));
  expect_agreement(hedge(p).committed_power, p.demand - power, 0);
}

/// The figures that --importance serves, for one seed after another, from tables made once.
class RepeatedRuns {
 public:
  RepeatedRuns(Study study, const Parameters& p)
      : job_(0, study, settled(study, p), target_of(Isa::kAuto)), is_hedge_(study == kHedge) {}

  std::vector<Estimate> run(std::uint64_t seed, std::uint64_t paths) {
    const Simulation& simulation = job_.plan().simulation;
    std::vector<Tally> tallies = job_.empty_tallies();
    std::vector<double> block(tallies.size() * kBlockPaths);
    for (std::uint64_t first = 0; first < paths; first += kBlockPaths) {
      const std::size_t count = std::min<std::uint64_t>(kBlockPaths, paths - first);
      simulation.evaluate({seed, first, count}, {block.data(), kBlockPaths}, nullptr);
      simulation.tally(block, first, count, tallies);
    }
    std::ranges::for_each(tallies, &Tally::pack);
    const AnyResult result = job_.plan().summarise(tallies);
    if (!is_hedge_) return {result.as<ReserveResult>().battery.value().energy_needed};
    return {result.as<HedgeResult>().committed_power, result.as<HedgeResult>().committed_tail_mean};
  }

 private:
  Job job_;
  bool is_hedge_;
};

/// Of 100 runs, 95 should cover the truth, with a standard error of 2.2. This allows three of
/// those.
void expect_coverage(Study study, const Parameters& p) {
  constexpr int kRuns = 100;
  RepeatedRuns repeated(study, p);
  const std::vector<Estimate> truths = repeated.run(0, 200'000);
  std::vector<int> covered(truths.size());
  int marked = 0;
  for (int seed = 1; seed <= kRuns; ++seed) {
    const std::vector<Estimate> found = repeated.run(seed, 4000);
    marked += found[0].reliable ? 0 : 1;
    for (std::size_t i = 0; i < found.size(); ++i) {
      const auto& [low, high] = found[i].ci95;
      const double truth = *truths[i].value;
      covered[i] += low.value_or(truth) <= truth && truth <= high.value_or(truth) ? 1 : 0;
    }
  }
  EXPECT_THAT(covered, testing::Each(testing::Ge(88))) << parameters_json(study, p);
  EXPECT_LE(marked, kRuns / 5) << parameters_json(study, p);
}

TEST(FarTails, HaveIntervalsThatCoverWithFewPaths) {
  for (const Published& known : published_tails()) expect_coverage(kHedge, known.p);
}

TEST(FarTails, HaveIntervalsThatCoverInHardCases) {
  for (const Parameters& p :
       {Parameters{.steps = 1},
        {.steps = 3},
        {.steps = 48},
        {.p0 = 100, .steps = 48},
        {.p0 = 250, .steps = 48},
        {.p0 = 3, .steps = 48},
        {.steps = 48, .process = Process::kJump, .jump_mean = -0.5, .jump_std = 0.05},
        {.steps = 48, .process = Process::kJump, .jump_rate = 0.01, .jump_mean = -1},
        {.steps = 48, .exchange_loss = 0.01, .policy = Policy::kWhalleyWilmott}})
    expect_coverage(kHedge, far(p));
  for (const Parameters& p : {Parameters{}, {.steps = 48}, {.p0 = 100, .steps = 48}})
    expect_coverage(kReserve, far(p));
}

/// No one steering serves these, whose losses grow fast with the level or need a fall at set times.
TEST(FarTails, HaveIntervalsThatCoverWhereSteeringsAreMixed) {
  constexpr Process kReverting = Process::kMeanReverting;
  for (const Parameters& p : {Parameters{.p0 = 8, .steps = 24, .process = kReverting},
                              {.p0 = 80, .steps = 24, .process = kReverting},
                              {.steps = 24, .exchange_loss = 0.01, .band = 0.02}})
    expect_coverage(kHedge, far(p));
  for (const Parameters& p :
       {Parameters{.p0 = 10, .steps = 24, .process = kReverting},
        {.steps = 12, .process = Process::kJump, .jump_rate = 0.05, .jump_mean = -1}})
    expect_coverage(kReserve, far(p));
}

/// The values are from 3e8 plain paths.
TEST(FarTails, FindEveryWayToTheTail) {
  const auto committed = [](const Parameters& p) { return hedge(far(p)).committed_power; };
  constexpr Process kReverting = Process::kMeanReverting;
  expect_agreement(committed({.p0 = 8, .steps = 48, .process = kReverting}), 18.5174, 0.014);
  expect_agreement(committed({.p0 = 80, .steps = 48, .process = kReverting}), 2.5344, 0.014);
  expect_agreement(committed({.p0 = 8, .steps = 48, .process = kReverting, .exchange_loss = 0.05}),
                   19.8225, 0.0175);
}

/// A small pilot finds a steering fair here that misses a rise in the first step. The value is from
/// 1e8 plain paths.
TEST(FarTails, DoNotTrustASmallPilot) {
  const Parameters p{.sigma = 1.5, .steps = 2, .process = Process::kJump};
  const HedgeResult result = hedge(far(p, 0.9999));
  expect_agreement(result.committed_power, 1097.8, 6.8);
  EXPECT_GT(result.importance.value().effective_sample_size, 400);
}

/// Options that give a second way to the tail, besides large moves near the demand.
TEST(FarTails, AgreeWithPlainPathsUnderEveryOption) {
  const Parameters table{.policy = Policy::kTable,
                         .holding_hours = {0},
                         .holding_powers = {15, 40},
                         .holding_units = {-1, 0}};
  for (Parameters p : {Parameters{.contract = Contract::kFull},
                       {.capacity = 27},
                       {.whole_blocks = true},
                       {.block_power = 8, .whole_blocks = true},
                       {.band = 0.03},
                       {.band = 0.1},
                       {.exchange_loss = 0.01, .band = 0.01},
                       {.battery_power = 18, .battery_use = true},
                       {.sampler = Sampler::kSobol},
                       table}) {
    p.steps = 24;
    p = far(p, 0.9999);
    const Estimate weighted = hedge(p).committed_power;
    p.importance = false;
    p.paths = 2'000'000;
    const Estimate plain = hedge(p).committed_power;
    SCOPED_TRACE(parameters_json(kHedge, p).dump());
    expect_agreement(weighted, *plain.value, *plain.std_error);
  }
}

TEST(FarTails, LeaveTheOtherFiguresAsTheyAre) {
  Parameters p = far({.steps = 20, .control_variates = true}, 0.999999, 3000);
  const HedgeResult hedged = hedge(p);
  const ReserveResult reserved = reserve(p);
  p.importance = false;
  p.size_for_reliability = true;
  const HedgeResult plain = hedge(p);
  EXPECT_EQ(results_json(hedged)["error"], results_json(plain)["error"]);
  EXPECT_EQ(hedged.expected_shortfall.value, plain.expected_shortfall.value);
  EXPECT_EQ(reserved.battery_energy.value, reserve(p).battery_energy.value);
  EXPECT_THAT(plain.warnings, Contains(testing::AllOf(HasSubstr("committed_power"),
                                                      HasSubstr(", or give importance"))));
  EXPECT_THAT(reserve(p).warnings, Contains(testing::AllOf(HasSubstr("energy_needed"),
                                                           HasSubstr(", or give importance"))));
}

TEST(FarTails, HaveACurveThatRisesToTheBuffer) {
  const HedgeResult result = hedge(far({.steps = 48}, 0.9999995));
  ASSERT_EQ(result.buffer_curve.size(), 7);
  EXPECT_EQ(result.buffer_curve.back().probability, 0.9999995);
  EXPECT_EQ(result.buffer_curve.back().estimate.value, result.buffer.value);
  EXPECT_TRUE(std::ranges::is_sorted(result.buffer_curve, {},
                                     [](const Quantile& point) { return point.estimate.value; }));
  const Estimate plain = hedge({.steps = 48, .reliability = 0.9999, .paths = 2'000'000}).buffer;
  expect_agreement(result.buffer_curve[3].estimate, *plain.value, *plain.std_error);
}

TEST(FarTails, GiveTheChanceOfAShortfallUnderAnyProcess) {
  Parameters p = far({.steps = 48, .process = Process::kJump, .exchange_loss = 0.01});
  const Estimate buffer = hedge(p).buffer;
  p.shortfall_above = buffer.value;
  p.seed = 2;
  const Estimate chance = hedge(p).shortfall_above.value();
  // Both runs are about as sure of the chance.
  expect_agreement(chance, 1e-6, chance.std_error.value());
}

TEST(FarTails, HaveTheSameBitsOnAnySplit) {
  const Parameters p = far({.steps = 33, .process = Process::kJump}, 0.999999, 5000);
  const Isa narrower = cpu_has(Isa::kAvx512) ? Isa::kAvx2 : Isa::kAuto;
  const Execution other{.threads = 2, .backend = Backend::kTbb, .isa = narrower};
  EXPECT_EQ(results_json(hedge(p, {.threads = 1})), results_json(hedge(p, other)));
  EXPECT_EQ(results_json(reserve(p, {.threads = 1})), results_json(reserve(p, other)));
}

TEST(FarTails, SayWhereTheyCannotHelp) {
  EXPECT_THAT(hedge(far({.steps = 9}, 0.6, 2000)).warnings, Contains(HasSubstr("does not help")));
  EXPECT_FALSE(hedge(far({.steps = 24, .band = 0.3})).committed_power.reliable);
  const HedgeResult certain = hedge(far({.sigma = 0, .steps = 9}, 0.999999, 10));
  EXPECT_EQ(certain.committed_power.std_error, 0);
  for (const auto& [p, cause] : std::vector<std::pair<Parameters, const char*>>{
           {{.process = Process::kBootstrap, .returns = {0.1, -0.1}}, "not process=bootstrap"},
           {{.plant_count = 2}, "several"},
           {{.steps = 200'000}, "too many to steer"},
           {{.initial_charge = 0}, "starts empty"}}) {
    const Parameters refused = far(p);
    EXPECT_THAT([&] { reserve(refused); }, testing::ThrowsMessage<InputError>(HasSubstr(cause)));
  }
}

}  // namespace
}  // namespace firmwatt
