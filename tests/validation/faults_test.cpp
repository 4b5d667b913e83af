// Each test breaks one part of the engine, and the default validation must say which.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "engine/scheduling/simulation.hpp"
#include "validation/checks/experiment.hpp"
#include "validation/reference/hedge_law.hpp"
#include "validation/validate.hpp"

namespace firmwatt::validation {
namespace {

#ifdef FIRMWATT_SANITIZED
constexpr bool kSanitized = true;
#else
constexpr bool kSanitized = false;
#endif

/// A slow build runs the first check alone, which gives it the same draws and tolerance.
void expect_caught(const Subject& faulty, const std::vector<std::string>& checks,
                   const std::string& sound_group) {
  const std::vector<std::string> failures =
      validate({.paths = kDefaultPaths}, {}, kSanitized ? checks[0] : "", faulty).failures();
  EXPECT_THAT(failures, testing::IsSupersetOf(checks.begin(),
                                              kSanitized ? checks.begin() + 1 : checks.end()));
  EXPECT_THAT(failures, testing::Each(testing::Not(testing::StartsWith(sound_group))));
}

/// Simulates with altered parameters, and reports the closed forms of the true ones.
Subject with_generation(void (*alter)(Parameters&)) {
  const auto altered = [alter](Parameters p) {
    alter(p);
    return p;
  };
  Subject faulty;
  faulty.paths = [=](const Parameters& p, const Execution& e) { return paths(altered(p), e); };
  faulty.hedge = [=](const Parameters& p, const Execution& e) {
    HedgeResult result = hedge(altered(p), e);
    Parameters one_path = p;
    one_path.paths = 1;
    const HedgeResult formulas = hedge(one_path, e);
    result.initial = formulas.initial;
    result.error.mean.exact = formulas.error.mean.exact;
    return result;
  };
  return faulty;
}

TEST(Faults, NoItoTermInTheDrift) {
  expect_caught(with_generation([](Parameters& p) { p.mu += p.sigma * p.sigma / 2; }),
                {"paths.drift", "paths.lognormal", "paths.moments", "paths.replay",
                 "pde.deficit.driftless_mean", "hedge.deficit.mean"},
                "draws");
}

TEST(Faults, VolatilityHalfAPercentHigh) {
  expect_caught(with_generation([](Parameters& p) { p.sigma *= 1.005; }),
                {"paths.volatility", "paths.replay"}, "draws");
}

TEST(Faults, WeightsAQuarterTooHigh) {
  // Such weights reach the share 1 - reliability where the right ones reach four fifths of it.
  const auto misled = [](Parameters p) {
    if (p.importance) p.reliability = 1 - (1 - p.reliability) / 1.25;
    return p;
  };
  Subject faulty;
  faulty.hedge = [=](const Parameters& p, const Execution& e) { return hedge(misled(p), e); };
  expect_caught(faulty, {"sampling.weighted.far", "sampling.weighted.quantile"}, "hedge");
}

/// A hedge whose holding at step k uses the generation and the time of later steps.
Subject looking_ahead(std::size_t in_power, std::size_t in_time) {
  Subject faulty;
  faulty.hedge = [=](Parameters p, const Execution& e) {
    if (p.steps == 1) return hedge(p, e);
    // Plain arithmetic is slow, and this many paths show the fault.
    p.paths = std::min<std::uint64_t>(p.paths, 2100);
    HedgeResult result = hedge(p, e);
    const std::vector<double> values = paths(p, e);
    const double step_width = p.sigma * std::sqrt(p.horizon / static_cast<double>(p.steps));
    Sample errors;
    for (std::size_t path = 0; path < p.paths; ++path) {
      const double* power = &values[path * (p.steps + 1)];
      double portfolio = result.initial.portfolio;
      for (std::size_t k = 0; k < p.steps; ++k) {
        const double width =
            step_width * std::sqrt(std::max<std::size_t>(p.steps - k - in_time, 1));
        portfolio += plain_units(p, power[k + in_power], width) * (power[k + 1] - power[k]);
      }
      errors.add(portfolio - amount_due(p, power[p.steps]));
    }
    result.error.mean.value = errors.mean();
    result.error.std.value = std::sqrt(errors.variance());
    return result;
  };
  return faulty;
}

TEST(Faults, HedgeSeesTheNextGeneration) {
  expect_caught(looking_ahead(1, 0),
                {"hedge.deficit.replay", "hedge.deficit.mean", "hedge.deficit.spread",
                 "hedge.deficit.order", "hedge.full.replay"},
                "paths");
}

TEST(Faults, HedgeUsesTheNextTime) {
  const auto failures = [](const Subject& subject) {
    return validate({.paths = kDefaultPaths}, {}, "deficit.replay", subject).failures();
  };
  EXPECT_THAT(failures(looking_ahead(0, 0)), testing::IsEmpty());
  EXPECT_THAT(failures(looking_ahead(0, 1)), testing::ElementsAre("hedge.deficit.replay"));
}

template <typename T>
std::vector<T> with_twins(std::vector<T> rows, std::size_t each) {
  for (std::size_t block = 0; (block + kBlockPaths) * each <= rows.size(); block += kBlockPaths)
    std::copy_n(&rows[(block + 5) * each], each, &rows[(block + 702) * each]);
  return rows;
}

TEST(Faults, TwoPathsOfEachBlockShareAStream) {
  Subject faulty;
  faulty.paths = [](const Parameters& p, const Execution& e) {
    return with_twins(paths(p, e), p.steps + 1);
  };
  faulty.normals = [](const Parameters& p, std::size_t each, Isa isa) {
    return with_twins(engine_normals(p, each, isa), each);
  };
  faulty.words = [](const Parameters& p, std::size_t each, Isa isa) {
    return with_twins(engine_words(p, each, isa), each);
  };
  expect_caught(faulty, {"draws.distinct_streams"}, "allocate");
}

TEST(Faults, Proposition1AsPrinted) {
  Subject faulty;
  faulty.trace_reserve = [](const Parameters& p, std::uint64_t path, const Execution& e) {
    Trace trace = trace_reserve(p, path, e);
    const std::vector<double> time = trace_column(trace, "time_hours");
    const std::vector<double> power = trace_column(trace, "generation");
    const std::vector<double> left = trace_column(trace, "steps_left");
    const auto blocks = std::ranges::find(trace.columns, "battery_blocks") - trace.columns.begin();
    for (std::size_t start = 0, end = 0; start < p.steps; start = end) {
      end = start + static_cast<std::size_t>(left[start]);
      const double x = p.mu * (time[end] - time[start]);
      const double supply = power[start] * std::exp(p.mu * time[start]) * std::expm1(x) / x;
      for (std::size_t k = start; k < end; ++k)
        trace.rows[k][blocks] = std::max(0.0, p.demand - supply) / p.block_power;
    }
    return trace;
  };
  expect_caught(faulty, {"reserve.minimiser", "reserve.battery", "reserve.mismatch"}, "hedge");
}

TEST(Faults, WeightsOnePercentOff) {
  Subject faulty;
  // The move keeps the sum and the mean of the example units, so the weights stay feasible.
  faulty.allocate = [](const Parameters& p, const Execution& e) {
    AllocateResult result = allocate(p, e);
    std::vector<double>& weights = result.optimum.weights;
    if (p.form == Form::kBudget && std::ranges::min(weights) > 0.01) {
      const double move = weights[1] / 100;
      weights = {weights[0] - move / 2, weights[1] + move, weights[2] - move / 2, weights[3]};
    }
    return result;
  };
  expect_caught(faulty, {"allocate.stationarity", "allocate.perturbation"}, "allocate.feasibility");
}

TEST(Faults, StandardErrorsAFifthTooSmall) {
  Subject faulty;
  faulty.hedge = [](const Parameters& p, const Execution& e) {
    HedgeResult result = hedge(p, e);
    for (Estimate* estimate :
         {&result.error.mean, &result.error.std, &result.shortfall_probability, &result.buffer}) {
      if (!estimate->std_error) continue;
      *estimate->std_error *= 0.8;
      for (auto& end : estimate->ci95) end = *estimate->value + 0.8 * (*end - *estimate->value);
    }
    return result;
  };
  expect_caught(faulty,
                {"coverage.mean", "coverage.std", "coverage.probability", "coverage.buffer",
                 "coverage.std_errors"},
                "hedge");
}

TEST(Faults, MirroredPathsWithErrorBarsTooNarrow) {
  Subject faulty;
  // Counting the two paths of a pair as independent does this to the error's mean.
  faulty.hedge = [](const Parameters& p, const Execution& e) {
    HedgeResult result = hedge(p, e);
    Estimate& mean = result.error.mean;
    for (auto& end : mean.ci95) {
      if (end) end = *mean.value + (*end - *mean.value) / std::sqrt(2.0);
    }
    return result;
  };
  EXPECT_THAT(validate({.paths = kDefaultPaths}, {}, "sampling.antithetic", faulty).failures(),
              testing::ElementsAre("sampling.antithetic.intervals"));
}

TEST(Faults, AFigureThatIsNotANumber) {
  Subject faulty;
  faulty.normals = [](const Parameters& p, std::size_t each, Isa isa) {
    std::vector<double> draws = engine_normals(p, each, isa);
    draws[1234] = std::nan("");
    return draws;
  };
  EXPECT_THAT(validate({.steps = 10}, {}, "paths.replay", faulty).failures(),
              testing::ElementsAre("paths.replay"));
}

TEST(Faults, AnOptionThatIsSlightlyOffFailsItsCheck) {
  const std::vector<std::pair<const char*, void (*)(Parameters&)>> faults{
      {"process.reversion.variance", [](Parameters& p) { p.reversion *= 1.2; }},
      {"process.jump.deficit", [](Parameters& p) { p.jump_std = 0; }},
      {"process.bootstrap.blocks", [](Parameters& p) { ++p.block_steps; }},
      {"process.capacity", [](Parameters& p) { p.capacity = 33; }},
      {"policy.sigma", [](Parameters& p) { p.policy_sigma = 0.21; }},
      {"exchange.loss", [](Parameters& p) { p.exchange_loss *= 1.001; }},
      {"exchange.band", [](Parameters& p) { p.band *= 1.01; }},
      {"battery.absorb.flows", [](Parameters& p) { p.charge_efficiency += 0.001; }},
      {"battery.spill.capacity", [](Parameters& p) { p.initial_charge += 0.02; }},
      {"frontier.reliability", [](Parameters& p) { p.reliability -= 0.003; }}};
  for (const auto& fault : faults) {
    const auto altered = [&](auto study) {
      return [study, alter = fault.second](const Parameters& given, const Execution& execution) {
        Parameters p = given;
        alter(p);
        return study(p, execution);
      };
    };
    const Subject faulty{.paths = altered(paths),
                         .hedge = altered(hedge),
                         .reserve = altered(reserve),
                         .allocate = altered(allocate)};
    EXPECT_THAT(validate({.paths = kDefaultPaths}, {}, fault.first, faulty).failures(),
                testing::ElementsAre(fault.first));
  }
}

TEST(Faults, PlantsOrABatteryThatAreSlightlyOff) {
  const auto failures = [](const std::string& filter, const Subject& faulty) {
    return validate({.paths = 20'000}, {}, filter, faulty).failures();
  };
  const Subject loose = with_generation([](Parameters& p) {
    for (double& correlation : p.plant_correlations) correlation *= correlation == 1 ? 1 : 0.98;
  });
  EXPECT_THAT(failures("plants.covariance", loose), testing::ElementsAre("plants.covariance"));
  Subject high;
  high.hedge = [](const Parameters& p, const Execution& e) {
    HedgeResult result = hedge(p, e);
    if (result.pooling) result.initial.portfolio *= 1.0003;
    if (result.battery) result.battery->energy_needed.value.value() *= 1.003;
    return result;
  };
  EXPECT_THAT(failures("plants.value", high), testing::ElementsAre("plants.value"));
  EXPECT_THAT(failures("portfolio.", high), testing::ElementsAre("portfolio.battery_energy"));
}

TEST(Faults, ASiteOrAnOutageThatIsSlightlyOff) {
  const auto failures = [](const std::string& filter, void (*alter)(Parameters&)) {
    Subject faulty = with_generation(alter);
    faulty.outage = [=](Parameters p, const Execution& e) {
      alter(p);
      return outage(p, e);
    };
    faulty.trace_outage = [=](Parameters p, std::uint64_t path, const Execution& e) {
      alter(p);
      return trace_outage(p, path, e);
    };
    faulty.hedge = hedge;
    return validate({.paths = 20'000}, {}, filter, faulty).failures();
  };
  using testing::Contains;
  EXPECT_THAT(failures("outage.", [](Parameters& p) { p.charge_efficiency *= 0.999; }),
              testing::IsSupersetOf({"outage.replay.survival", "outage.replay.sizes",
                                     "outage.energy_balance", "outage.dispatch.figures",
                                     "outage.off_grid", "outage.energy_balance.cycle_charging"}));
  EXPECT_THAT(failures("outage.replay", [](Parameters& p) { p.load_scale = 0.7; }),
              Contains("outage.replay.recommended"));
  EXPECT_THAT(failures("outage.failures", [](Parameters& p) { p.mttf = 1.15 * p.mttf.value(); }),
              Contains("outage.failures.markov_chain"));
  EXPECT_THAT(failures("site.marginal", [](Parameters& p) { p.scale = 1.03; }),
              Contains("site.marginal_law"));
  // These two alter the correlation of sun and wind, and the wind's slow persistence.
  EXPECT_THAT(failures("site.correlation_of",
                       [](Parameters& p) { p.site_model[7] = p.site_model[9] = -0.3; }),
              Contains("site.correlation_of_series"));
  EXPECT_THAT(failures("site.correlation_in",
                       [](Parameters& p) { *std::ranges::find(p.site_model, 0.92) = 0.9; }),
              Contains("site.correlation_in_time"));
  EXPECT_THAT(failures("site.outages", [](Parameters& p) { p.load_scale = 1.04; }),
              Contains("site.outages"));
}

}  // namespace
}  // namespace firmwatt::validation
