// Whole solves, input checks included, and the factorisation that takes most of their time.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "engine/solver/bordered_factor.hpp"
#include "engine/solver/solve.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

// Ten factors, loaded from `low` to 1. Units that move together leave few in use.
AllocationProblem factor_problem(const benchmark::State& state, double low) {
  constexpr std::size_t kFactors = 10;
  const auto n = static_cast<std::size_t>(state.range(0));
  std::mt19937_64 bits(n);
  const auto draw = [&](double least, double most) {
    return least + (most - least) * static_cast<double>(bits() >> 11) / 0x1p53;
  };
  std::vector<double> loadings(n * kFactors);
  for (double& loading : loadings) loading = draw(low, 1);
  AllocationProblem problem{std::vector<double>(n), {}, std::vector<double>(n * n), 1.75};
  for (std::size_t i = 0; i < n; ++i) {
    problem.means[i] = draw(1, 2);
    const double* row = &loadings[i * kFactors];
    for (std::size_t j = 0; j < n; ++j) {
      problem.covariance[i * n + j] =
          std::inner_product(row, row + kFactors, &loadings[j * kFactors], 0.0);
    }
    problem.covariance[i * n + i] += draw(1, 3);
  }
  return problem;
}

void solver(benchmark::State& state, double low, Form form) {
  AllocationProblem problem = factor_problem(state, low);
  problem.form = form;
  if (form == Form::kBox) problem.demand = static_cast<double>(problem.means.size());
  Allocation answer;
  for ([[maybe_unused]] const auto iteration : state) answer = solve_allocation(problem);
  state.counters["in_use"] = static_cast<double>(
      std::ranges::count_if(answer.weights, [](double weight) { return weight > 0; }));
}

// The fault is in the last row, where it takes longest to find.
void solver_refusal(benchmark::State& state) {
  AllocationProblem problem = factor_problem(state, -1);
  problem.covariance.back() = 1e-3;
  for ([[maybe_unused]] const auto iteration : state) {
    try {
      solve_allocation(problem);
      state.SkipWithError("an indefinite matrix was accepted");
      break;
    } catch (const InputError& error) {
      benchmark::DoNotOptimize(error.what());
    }
  }
}

void solver_factor(benchmark::State& state, kernels::Target target) {
  if (!kernels::is_supported(target)) {
    state.SkipWithError("this CPU lacks the target");
    return;
  }
  const AllocationProblem problem = factor_problem(state, -1);
  const std::size_t n = problem.means.size();
  for ([[maybe_unused]] const auto iteration : state) {
    BorderedFactor factor(problem.covariance, n, 0, kernels::algebra_kernels(target));
    benchmark::DoNotOptimize(factor.add_all_units());
  }
  state.counters["flops"] = {static_cast<double>(n * n * n) / 3,
                             benchmark::Counter::kIsIterationInvariantRate};
}

void solver_sizes(benchmark::internal::Benchmark* family) {
  family->ArgName("units")->Arg(225)->Arg(1000)->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(solver, few_in_use, 0, Form::kBudget)->Apply(solver_sizes);
BENCHMARK_CAPTURE(solver, most_in_use, -1, Form::kBudget)->Apply(solver_sizes);
BENCHMARK_CAPTURE(solver, box, 0, Form::kBox)->Apply(solver_sizes);
BENCHMARK(solver_refusal)->Apply(solver_sizes);
BENCHMARK_CAPTURE(solver_factor, avx512, kernels::Target::kAvx512)->Apply(solver_sizes);
BENCHMARK_CAPTURE(solver_factor, avx2, kernels::Target::kAvx2)->Apply(solver_sizes);
BENCHMARK_CAPTURE(solver_factor, portable, kernels::Target::kPortable)->Apply(solver_sizes);

}  // namespace
}  // namespace firmwatt
