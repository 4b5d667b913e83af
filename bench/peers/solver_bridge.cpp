// A C interface to the solver, for solver.py. Storing a problem is apart from solving it, as the
// peers too are handed arrays in their own form.
#include <algorithm>
#include <cstddef>

#include "engine/solver/solve.hpp"

using firmwatt::AllocationProblem;

extern "C" {

AllocationProblem* new_problem(std::size_t n, const double* means, const double* covariance,
                               double demand, bool box) {
  const firmwatt::Form form = box ? firmwatt::Form::kBox : firmwatt::Form::kBudget;
  return new AllocationProblem{
      {means, means + n}, {}, {covariance, covariance + n * n}, demand, form};
}

void delete_problem(AllocationProblem* problem) { delete problem; }

/// Returns the KKT residual.
double solve(const AllocationProblem* problem, double* weights) {
  const firmwatt::Allocation allocation = firmwatt::solve_allocation(*problem);
  std::ranges::copy(allocation.weights, weights);
  return allocation.kkt_residual;
}
}
