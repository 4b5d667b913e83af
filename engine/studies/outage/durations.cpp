#include "engine/studies/outage/durations.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numbers>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>

#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/site/calendar.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// `source` is the parameter that gave these hours.
std::size_t steps_that_cover(double hours, double step_hours, std::string_view source) {
  // The result has a point of its survival curve for each step.
  constexpr double kMostOutageSteps = 1e6;
  const double steps = std::max(std::ceil(hours / step_hours * (1 - 1e-9)), 1.0);
  if (!(steps <= kMostOutageSteps)) {
    throw InputError(
        phrase("{}: {:g} h is {:.0f} steps, and the limit is {}; shorten it, or average the rows "
               "with --step",
               spelt(source), hours, steps, kMostOutageSteps));
  }
  return static_cast<std::size_t>(steps);
}

std::optional<std::size_t> month_named(std::string_view text) {
  const auto small = [](unsigned char c) { return std::tolower(c); };
  while (text.starts_with(' ') || text.starts_with('0')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  for (std::size_t month = 0; month < kMonthNames.size(); ++month) {
    if (text == std::to_string(month + 1) ||
        std::ranges::equal(text, std::string_view(kMonthNames[month]), {}, small, small))
      return month;
  }
  return std::nullopt;
}

}  // namespace

Durations::Durations(const Parameters& p, double step_hours) {
  if (p.off_grid) return;
  if (!p.duration_hours.empty() || !p.duration_probabilities.empty()) {
    tabulate_list(p, step_hours);
  } else if (p.duration_spread > 0) {
    tabulate_lognormal(p, step_hours);
  } else {
    const double exact = p.duration / step_hours;
    const double whole = std::max(std::round(exact), 1.0);
    longest_ = steps_that_cover(whole * step_hours, step_hours, "duration");
    if (std::abs(exact - whole) > 1e-3 + 1e-6 * whole) {
      throw InputError(phrase(
          "--duration: {:g} h is not a whole number of steps of {:g} h; give one such as {:.10g}",
          p.duration, step_hours, whole * step_hours));
    }
  }
}

void Durations::tabulate_lognormal(const Parameters& p, double step_hours) {
  // The law is cut at this normal score, its 99.99th percentile. A longer outage lasts that long.
  constexpr double kCutScore = 3.719016485455709;
  longest_ = steps_that_cover(p.duration * std::exp(kCutScore * p.duration_spread), step_hours,
                              "duration_spread");
  for (std::size_t steps = 1; steps < longest_; ++steps) {
    const double score =
        std::log(static_cast<double>(steps) * step_hours / p.duration) / p.duration_spread;
    ended_.push_back(std::erfc(-score / std::numbers::sqrt2) / 2);
  }
  ended_.push_back(1);
}

void Durations::tabulate_list(const Parameters& p, double step_hours) {
  const std::vector<double>& chances = p.duration_probabilities;
  if (p.duration_spread > 0)
    throw InputError(phrase("--durations and --duration-spread both give the lengths; keep one"));
  if (chances.size() != p.duration_hours.size()) {
    throw InputError(
        phrase("--duration-hours has {} values and --duration-probabilities has {}; "
               "give as many of each",
               p.duration_hours.size(), chances.size()));
  }
  const double sum = std::accumulate(chances.begin(), chances.end(), 0.0);
  // Three thirds that are written as 0.333 pass.
  if (!(std::abs(sum - 1) < 1.001e-3))
    throw InputError(
        phrase("--durations: the probabilities sum to {:.6g}; make them sum to 1", sum));
  for (std::size_t i = 0; i < chances.size(); ++i) {
    if (chances[i] <= 0) continue;
    const std::size_t steps = steps_that_cover(p.duration_hours[i], step_hours, "durations");
    ended_.resize(std::max(ended_.size(), steps));
    ended_[steps - 1] += chances[i] / sum;
  }
  std::partial_sum(ended_.begin(), ended_.end(), ended_.begin());
  ended_.back() = 1;
  longest_ = ended_.size();
}

std::size_t Durations::usual() const {
  return ended_.empty() ? longest_ : std::ranges::lower_bound(ended_, 0.95) - ended_.begin() + 1;
}

std::bitset<12> start_months(const Parameters& p) {
  std::bitset<12> months;
  for (const std::string_view text : p.months) {
    const std::size_t dash = text.find('-');
    const std::optional<std::size_t> first = month_named(text.substr(0, dash));
    const std::optional<std::size_t> last =
        dash == std::string_view::npos ? first : month_named(text.substr(dash + 1));
    if (!first || !last) {
      throw InputError(
          phrase("--months: {} cannot be used; give months from 1 to 12, as in 6-8, 11-2 or 1,7",
                 quote_cell(text)));
    }
    std::size_t month = *first;
    for (months.set(month); month != *last; months.set(month)) month = (month + 1) % months.size();
  }
  return p.months.empty() ? ~months : months;
}

}  // namespace firmwatt
