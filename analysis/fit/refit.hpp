// Fits a model again to resampled copies of its record: see engine/processes/refits.hpp.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "analysis/fit/fit.hpp"
#include "firmwatt/parameters.hpp"

namespace firmwatt {

/// What the lists Parameters::refit_* are to hold. They are empty for none.
struct Refits {
  std::vector<std::string> names{};
  std::vector<double> values{};
  std::size_t count = 0;
  std::vector<double> errors{};

  void put(Parameters& p) const {
    p.refit_names = names;
    p.refit_values = values;
    p.refit_errors = errors;
  }
};

/// Makes each refit's row, on all the threads of `execution`. They follow `original`.
Refits make_refits(std::vector<std::string> names, const std::vector<double>& original,
                   std::size_t count, const Execution& execution,
                   const std::function<std::vector<double>(std::size_t refit)>& row_of);

/// For the bootstrap, or a process that `result` has fitted to these readings.
Refits refit_process(const Readings& readings, const FitResult& result, Process process,
                     std::size_t count, const Execution& execution);

}  // namespace firmwatt
