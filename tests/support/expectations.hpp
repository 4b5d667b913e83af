#pragma once

#include <gtest/gtest.h>

#include <cmath>

#include "firmwatt/firmwatt.hpp"
#include "tests/support/refusal.hpp"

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

/// Whether a number of a stored result, at this JSON pointer, is as it was. An interval may have
/// gained room for skew, but never narrows.
inline testing::AssertionResult repeats_stored(const std::string& pointer, double now,
                                               double then) {
  const double slack = 1e-9 * std::abs(then);
  if ((now >= then - slack || pointer.ends_with("/ci95/0")) &&
      (now <= then + slack || pointer.ends_with("/ci95/1")))
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << pointer << " was " << then << ", and is " << now;
}

}  // namespace firmwatt
