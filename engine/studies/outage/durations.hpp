// How long outages last, and in which months they start.
#pragma once

#include <bitset>
#include <cstddef>
#include <vector>

#include "firmwatt/parameters.hpp"

namespace firmwatt {

/// The lengths of outages, in steps. A random length is rounded up to whole steps.
class Durations {
 public:
  /// Throws InputError if the parameters give no lengths that can be run.
  Durations(const Parameters& p, double step_hours);

  [[nodiscard]] std::size_t longest() const { return longest_; }
  /// What 95% of outages do not pass. Starts that are further apart hardly overlap.
  [[nodiscard]] std::size_t usual() const;
  /// For each count of steps from 1, the chance that an outage has ended after so many. It is empty
  /// if the length is fixed.
  [[nodiscard]] const std::vector<double>& ended() const { return ended_; }

 private:
  void tabulate_lognormal(const Parameters& p, double step_hours);
  void tabulate_list(const Parameters& p, double step_hours);

  std::size_t longest_ = 1;
  std::vector<double> ended_;
};

/// The months in which an outage may start, from January. Throws InputError for an unknown one.
std::bitset<12> start_months(const Parameters& p);

}  // namespace firmwatt
