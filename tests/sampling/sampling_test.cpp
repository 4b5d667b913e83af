#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <random>
#include <set>

#include "engine/runs/merge.hpp"
#include "engine/statistics/estimates.hpp"
#include "io/results/json.hpp"
#include "tests/support/expectations.hpp"
#include "tests/support/saved_bytes.hpp"
#include "tests/support/scratch_file.hpp"
#include "tests/support/variants.hpp"

namespace firmwatt {
namespace {

constexpr std::array kSamplers{Sampler::kPlain, Sampler::kAntithetic, Sampler::kSobol};

/// Every option at once, with a last pair and a last net that are short.
Parameters with_every_option(Sampler sampler, Precision precision = Precision::kF64) {
  return {.steps = 7,
          .paths = 9001,
          .precision = precision,
          .sampler = sampler,
          .control_variates = true,
          .shortfall_above = 12,
          .importance = true};
}

std::string sampled_results(Parameters p, const Execution& execution) {
  Json results{results_json(hedge(p, execution)), results_json(reserve(p, execution))};
  p = {.steps = 131,
       .paths = 1500,
       .precision = p.precision,
       .process = Process::kJump,
       .battery_energy = 5,
       .sampler = p.sampler};
  results.push_back(results_json(reserve(p, execution)));
  return results.dump();
}

TEST(Sampling, GivesTheSameBitsOnAnyThreadsAndVectors) {
  for (const Sampler sampler : kSamplers) {
    for (const Precision precision : {Precision::kF64, Precision::kF32}) {
      const Parameters p = with_every_option(sampler, precision);
      EXPECT_EQ(sampled_results(p, {.threads = 1}),
                sampled_results(p, {.threads = 3,
                                    .backend = Backend::kTbb,
                                    .isa = cpu_has(Isa::kAvx2) ? Isa::kAvx2 : Isa::kAuto}));
    }
  }
}

std::string only_result(const CampaignResult& campaign) {
  return results_json(campaign.cases.at(0).result.value()).dump();
}

class SampledRun : public ScratchFile,
                   public testing::WithParamInterface<std::tuple<Study, Sampler>> {
 protected:
  static Campaign campaign(std::uint64_t paths = 9001) {
    Parameters p = with_every_option(std::get<Sampler>(GetParam()));
    p.paths = paths;
    return single_run(std::get<Study>(GetParam()), p);
  }
  static std::string straight() { return only_result(run_campaign(campaign(), {})); }
};
INSTANTIATE_TEST_SUITE_P(All, SampledRun,
                         testing::Combine(testing::Values(kHedge, kReserve),
                                          testing::ValuesIn(kSamplers)));

TEST_P(SampledRun, IsTheSameInShards) {
  EXPECT_EQ(only_result(results_of(sum_of_shards(campaign(), 3), {})), straight());
}

TEST_P(SampledRun, IsTheSameWhenResumed) {
  // A shard's work stands for that of a stopped run: its start, its middle, or its short end.
  for (const std::uint64_t number : {1, 2, 3}) {
    SavedRun stopped = run_shard(campaign(), {number, 3}, {});
    stopped.shard = {};
    stopped.finished = false;
    std::uint64_t kept = 0;
    const RunOptions options{.checkpoint = file(bytes_of(stopped)),
                             .on_resume = [&](const Resumption& found) { kept = found.paths; }};
    EXPECT_EQ(only_result(run_campaign(campaign(), {}, options)), straight());
    EXPECT_EQ(kept, number == 3 ? 2857 : 3072);
  }
}

TEST_P(SampledRun, IsTheSameWhenExtended) {
  const RunOptions options{.checkpoint = file("")};
  run_campaign(campaign(3333), {}, options);
  // The second time, all of it comes from the file.
  for (int time = 0; time < 2; ++time)
    EXPECT_EQ(only_result(run_campaign(campaign(), {}, options)), straight());
}

using SampledPaths = EveryVariant;
INSTANTIATE_TEST_SUITE_P(All, SampledPaths, all_variants(), variant_name);

TEST_P(SampledPaths, AreMirroredInPairsAndEachCanBeTraced) {
  for (const Sampler sampler : {Sampler::kAntithetic, Sampler::kSobol}) {
    const Parameters p = in_variant({.mu = 0.045, .steps = 131, .paths = 300, .sampler = sampler});
    const std::vector<double> values = paths(p, execution());
    const auto at = [&](std::size_t path, std::size_t step) { return values[path * 132 + step]; };
    for (const std::uint64_t path : {0, 37, 255, 298}) {
      const Trace trace = trace_hedge(p, path, execution());
      for (std::size_t step = 0; step <= p.steps; ++step) {
        ASSERT_EQ(trace.rows[step][2], at(path, step));
        if (sampler == Sampler::kSobol) continue;
        ASSERT_NEAR(at(path, step) * at(path ^ 1, step), p.p0 * p.p0, 1e-2);
      }
    }
  }
}

TEST_P(SampledPaths, OfANetEndOneInEachOfItsEquallyLikelyCells) {
  const Parameters p =
      in_variant({.mu = 0.045, .steps = 37, .paths = 512, .sampler = Sampler::kSobol});
  const std::vector<double> values = paths(p, execution());
  std::set<std::pair<std::size_t, int>> cells;
  for (std::size_t path = 0; path < p.paths; ++path) {
    const double score = std::log(values[path * 38 + 37] / p.p0) / (p.sigma * std::sqrt(p.horizon));
    cells.emplace(path / 256, static_cast<int>(128 * std::erfc(-score / std::sqrt(2.0))));
  }
  EXPECT_EQ(cells.size(), p.paths);
}

TEST_P(SampledPaths, ReachAShortfallThatPlainOnesMiss) {
  // One step from the demand: the error is V - sold * (P - D) - max(D - P, 0), so only a high P
  // can end this short.
  const Parameters p = in_variant(
      {.horizon = 1, .steps = 1, .paths = 8192, .shortfall_above = 50, .importance = true});
  const HedgeResult result = hedge(p, execution());
  const double power = p.p0 - (50 + result.initial.portfolio) / result.initial.generation_units;
  const double score = (std::log(power / p.p0) - 0.055) / p.sigma;
  EXPECT_TRUE(agrees(result.shortfall_above.value(), std::erfc(score / std::sqrt(2.0)) / 2));
  EXPECT_GT(result.effective_sample_size, 100);
  EXPECT_GT(result.error.min, -50);
}

TEST(Sampling, CopiesOfAPathCountOnce) {
  constexpr std::size_t kValues = 1024;
  constexpr std::size_t kCopies = 4;
  std::mt19937_64 random(1);
  std::vector<double> values;
  std::vector<double> copies;
  for (std::size_t i = 0; i < kValues; ++i) {
    values.push_back(std::exponential_distribution()(random));
    copies.insert(copies.end(), kCopies, values.back());
  }
  Tally once({8, true, 0.5}, 0.3);
  Tally copied({8, true, 0.5, kCopies}, 0.3);
  once.add_block(values, 0);
  copied.add_block(copies, 0);
  const auto median = [](const Tally& tally) { return estimate_quantile(tally.bins(), 0.5); };
  const auto chance = [](const Tally& tally) { return estimate_probability(tally); };
  for (Estimate (*estimate)(const Tally&) :
       {estimate_mean, estimate_skewness, estimate_excess_kurtosis, estimate_std, +chance}) {
    EXPECT_NEAR(estimate(copied).std_error.value() / estimate(once).std_error.value(), 1, 2e-3);
  }
  // Ranks are whole numbers, and 64 lie within the interval.
  EXPECT_NEAR(median(copied).std_error.value() / median(once).std_error.value(), 1, 0.05);
}

TEST(Sampling, OneNetGivesNoErrorBarsAndSaysSo) {
  const HedgeResult result = hedge({.steps = 5, .paths = 256, .sampler = Sampler::kSobol});
  for (const Estimate& estimate : {result.error.mean, result.error.std, result.error.skewness,
                                   result.shortfall_probability, result.buffer}) {
    EXPECT_TRUE(estimate.value);
    EXPECT_FALSE(estimate.std_error);
  }
  EXPECT_THAT(result.warnings, testing::Contains(testing::HasSubstr("--sampler sobol")));
}

TEST(Sampling, ControlsAndNetsSharpenTheReserve) {
  const Parameters plain{.steps = 20, .paths = 1 << 14};
  const Estimate rough = reserve(plain).spilled_energy;
  Parameters controlled = plain;
  controlled.control_variates = true;
  Parameters netted = plain;
  netted.sampler = Sampler::kSobol;
  for (const Parameters& p : {controlled, netted}) {
    const Estimate sharp = reserve(p).spilled_energy;
    EXPECT_TRUE(agrees(rough, sharp.value.value()));
    EXPECT_LT(sharp.std_error.value(), rough.std_error.value() / 3);
  }
}

TEST(Sampling, TheTiltLeavesTheOtherFiguresAlone) {
  Parameters p{.steps = 7, .paths = 2000, .shortfall_above = 12};
  const HedgeResult plain = hedge(p);
  EXPECT_THAT(plain.warnings, testing::Contains(testing::HasSubstr("give --importance")));
  p.importance = true;
  Json tilted = results_json(hedge(p));
  for (const char* key : {"shortfall_above", "effective_sample_size"})
    tilted[key] = results_json(plain)[key];
  EXPECT_EQ(tilted, results_json(plain));
}

TEST(Sampling, RefusesWhatMakesNoSenseWithTheReason) {
  const std::vector<std::pair<Parameters, const char*>> cases{
      {{.steps = 100'001, .shortfall_above = 1, .importance = true}, "too many to steer"},
      {{.band = 0.1, .control_variates = true}, "no closed form"},
      {{.process = Process::kBootstrap, .returns = {0.1, -0.1}, .sampler = Sampler::kSobol},
       "normal draws"}};
  for (const auto& refused : cases) {
    EXPECT_THAT([&] { hedge(refused.first); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(refused.second)));
  }
  EXPECT_THROW(reserve({.battery_energy = 5, .control_variates = true}), InputError);
}

}  // namespace
}  // namespace firmwatt
