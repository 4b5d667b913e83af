// Several columns of one file as correlated plants, each a GBM.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "analysis/fit/fit.hpp"
#include "analysis/fit/refit.hpp"
#include "analysis/measured/measured_file.hpp"

namespace firmwatt {

struct PlantsFit {
  std::vector<std::string> names;
  std::vector<FitResult> plants;  ///< Each is fitted alone.
  /// Of the returns, row after row. They come from the steps at which every plant has a return, so
  /// the matrix is positive semidefinite.
  std::vector<Estimate> correlations;
  std::size_t common_returns = 0;
  std::vector<std::string> warnings;
};

/// Throws InputError if a column cannot be fitted, or they have too few returns in common.
PlantsFit fit_plants(const MeasuredFile& file, Floor floor);

/// Every plant takes the same resampled rows, which keeps their correlations.
Refits refit_plants(const MeasuredFile& file, const PlantsFit& fit, std::size_t count,
                    const Execution& execution);

}  // namespace firmwatt
