// Values found without random numbers: by closed forms, backward recursion on a grid, and
// enumeration of active sets. The cases with p0 = 100 are QuantLib's DiscreteHedging example.
#include "tests/support/expectations.hpp"
#include "tests/support/variants.hpp"

namespace firmwatt {
namespace {

struct ReferenceCase {
  Parameters parameters;
  std::vector<double> closed_forms;
  std::vector<double> simulated;
};

class Reference : public EveryVariant {
 protected:
  static Parameters sized(Parameters parameters) {
    parameters.paths = isa() == Isa::kPortable ? 30'000 : 200'000;
    return in_variant(parameters);
  }
};
INSTANTIATE_TEST_SUITE_P(All, Reference, all_variants(), variant_name);

TEST_P(Reference, Hedge) {
  const std::vector<ReferenceCase> cases{
      {{.p0 = 25, .mu = 0.1, .sigma = 0.3, .horizon = 5, .steps = 300, .demand = 25},
       {6.56710806959, -0.368657838608, 15.7835540348},
       {-0.00605385415202, 0.33289, -0.101, 1.774}},
      {{.p0 = 20, .mu = 0.1, .sigma = 0.3, .horizon = 5, .steps = 300, .demand = 25},
       {8.72083355383, -0.498895956452, 18.6987526829},
       {-0.00581002548575, 0.32822, -0.134, 1.958}},
      {{.p0 = 30, .mu = -0.2, .sigma = 0.5, .horizon = 3, .steps = 36, .demand = 25},
       {6.90269304007, -0.259937045847, 14.7008044155},
       {-0.0481400779985, 1.081, -0.228, 2.477}},
      {{.p0 = 100,
        .mu = 0,
        .sigma = 0.2,
        .horizon = 0.08333333333333333,
        .steps = 21,
        .demand = 100},
       {2.3029744678, -0.488485127661, 51.1514872339},
       {0.0, 0.42792, -0.312, 1.531}},
      {{.p0 = 100,
        .mu = 0,
        .sigma = 0.2,
        .horizon = 0.08333333333333333,
        .steps = 84,
        .demand = 100},
       {2.3029744678, -0.488485127661, 51.1514872339},
       {0.0, 0.21821, -0.18, 1.668}}};
  for (const auto& [parameters, initial, moments] : cases) {
    const HedgeResult result = hedge(sized(parameters), execution());
    EXPECT_TRUE(equals_closed_form(result.initial.portfolio, initial[0]));
    EXPECT_TRUE(equals_closed_form(result.initial.generation_units, initial[1]));
    EXPECT_TRUE(equals_closed_form(result.initial.battery_blocks, initial[2]));
    EXPECT_TRUE(
        equals_closed_form(result.initial.non_critical_load, (1 - initial[1]) * parameters.p0));
    EXPECT_TRUE(equals_closed_form(*result.error.mean.exact, moments[0]));
    EXPECT_TRUE(agrees(result.error.mean, moments[0]));
    EXPECT_TRUE(agrees(result.error.std, moments[1], 5e-5 * moments[1]));
    EXPECT_TRUE(agrees(result.error.skewness, moments[2], 2e-3));
    EXPECT_TRUE(agrees(result.error.excess_kurtosis, moments[3], 2e-3));
  }
}

TEST_P(Reference, Reserve) {
  const std::vector<ReferenceCase> cases{{{.p0 = 25,
                                           .mu = 0.1,
                                           .sigma = 0.3,
                                           .horizon = 5,
                                           .steps = 300,
                                           .demand = 25,
                                           .tolerance = 0.01},
                                          {12, 0.0, 5.89680555069},
                                          {390.75, 152.64, 140.44, 10.869}},
                                         {{.p0 = 15,
                                           .mu = 0,
                                           .sigma = 0.2,
                                           .horizon = 2,
                                           .steps = 120,
                                           .demand = 25,
                                           .tolerance = 0.002},
                                          {16, 10.0, 1.20427806876},
                                          {1.2575, 8.6263, 0.48171, 20.033}},
                                         {{.p0 = 18,
                                           .mu = 0.15,
                                           .sigma = 0.25,
                                           .horizon = 2,
                                           .steps = 120,
                                           .demand = 25,
                                           .tolerance = 0.004},
                                          {13, 6.70430533565, 2.33106654728},
                                          {13.48, 25.529, 15.646, 10.031}}};
  for (const auto& [parameters, first, means] : cases) {
    const ReserveResult result = reserve(sized(parameters), execution());
    EXPECT_EQ(result.first_interval.steps, first[0]);
    EXPECT_TRUE(equals_closed_form(result.first_interval.battery_blocks, first[1]));
    EXPECT_TRUE(equals_closed_form(result.first_interval.expected_mismatch, first[2]));
    EXPECT_TRUE(agrees(result.mean_squared_mismatch, means[0], 1e-3 * means[0]));
    EXPECT_TRUE(agrees(result.intervals, means[1], 1e-3 * means[1]));
    EXPECT_TRUE(agrees(result.unmet_intervals, means[2], 1e-3 * means[2]));
    EXPECT_TRUE(agrees(result.battery_energy, means[3], 1e-3 * means[3]));
  }
}

TEST_P(Reference, Allocate) {
  std::vector<ReferenceCase> cases{
      {{.demand = 20,
        .means = {20, 25, 30, 40},
        .variances = {4, 9, 25, 64},
        .correlation = 0,
        .form = Form::kBudget},
       {0.5999000166639, 0.2666222296284, 0.0959840026662, 0.0374937510415},
       {23.04282619563406, 2.3996000666555575}},
      {{.demand = 25,
        .means = {20, 25, 30, 40},
        .variances = {4, 9, 25, 64},
        .correlation = 0,
        .form = Form::kBudget},
       {0.4375283961836, 0.3130395274875, 0.1553839164016, 0.0940481599273},
       {25.0, 2.817355747387551}},
      {{.demand = 30,
        .means = {20, 25, 30, 40},
        .variances = {4, 9, 25, 64},
        .correlation = 0,
        .form = Form::kBudget},
       {0.0227169468423, 0.4316219900045, 0.3071331213085, 0.2385279418446},
       {30.0, 7.678328032712408}},
      {{.demand = 36,
        .means = {20, 25, 30, 40},
        .variances = {4, 9, 25, 64},
        .correlation = 0,
        .form = Form::kBudget},
       {0.0, 0.0, 0.4, 0.6},
       {36.0, 27.039999999999978}},
      {{.demand = 30,
        .means = {20, 25, 30, 40},
        .variances = {4, 9, 25, 64},
        .correlation = 0.4,
        .form = Form::kBudget},
       {0.0, 0.4810644831116, 0.2784032753327, 0.2405322415558},
       {30.0, 13.6949846468782}},
      {{.demand = 80,
        .means = {20, 25, 30, 40},
        .variances = {4, 9, 25, 64},
        .correlation = 0,
        .form = Form::kBox},
       {1.0, 1.0, 0.6885245901639, 0.358606557377},
       {80.0, 33.08196721311476}},
      {{.demand = 80,
        .means = {20, 25, 30, 40},
        .variances = {4, 9, 25, 64},
        .correlation = 0.4,
        .form = Form::kBox},
       {1.0, 1.0, 0.8108108108108, 0.2668918918919},
       {80.0, 70.47567567567569}}};
  for (auto& [parameters, weights, moments] : cases) {
    for (const Model model : {Model::kNormal, Model::kGbm}) {
      parameters.model = model;
      const AllocateResult result = allocate(sized(parameters), execution());
      for (std::size_t i = 0; i < weights.size(); ++i)
        EXPECT_TRUE(equals_closed_form(result.optimum.weights[i], weights[i]));
      EXPECT_TRUE(equals_closed_form(result.optimum.mean, moments[0]));
      EXPECT_TRUE(equals_closed_form(result.optimum.variance, moments[1]));
      EXPECT_TRUE(agrees(result.simulated.mean, moments[0]));
      EXPECT_TRUE(agrees(result.simulated.variance, moments[1]));
      for (const Rival& rival : result.rivals)
        EXPECT_TRUE(agrees(rival.simulated.variance, *rival.simulated.variance.exact));
    }
  }
}

}  // namespace
}  // namespace firmwatt
