#pragma once

#include <gtest/gtest.h>

#include <cmath>

#include "firmwatt/firmwatt.hpp"

namespace firmwatt {

/// Within four standard errors, plus the accuracy of the expected value.
inline testing::AssertionResult agrees(const Estimate& estimate, double expected,
                                       double accuracy = 0) {
  if (std::abs(estimate.value.value() - expected) <= 4 * estimate.std_error.value() + accuracy) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure()
         << *estimate.value << " ± " << *estimate.std_error << " is not " << expected;
}

inline testing::AssertionResult equals_closed_form(double value, double expected) {
  if (std::abs(value - expected) <= (expected == 0 ? 1e-12 : 1e-10 * std::abs(expected)))
    return testing::AssertionSuccess();
  return testing::AssertionFailure()
         << value << " is off " << expected << " by " << value - expected;
}

}  // namespace firmwatt
