#include "engine/studies/hedge/holding_table.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "engine/parameters/wording.hpp"
#include "engine/processes/generation.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostHoldings = 1 << 22;
constexpr double kMostHoldingCells = 1 << 19;

void check_holdings(const Parameters& p) {
  const std::size_t values = p.holding_units.size();
  if (values == 0)
    throw InputError(phrase("--policy table needs the table; give it with --holdings"));
  if (values != p.holding_hours.size() * p.holding_powers.size() || values > kMostHoldings) {
    throw InputError(
        phrase("--holdings: the table has {} times, {} powers and {} holdings; give a holding for "
               "each time and power, and at most {}",
               p.holding_hours.size(), p.holding_powers.size(), values, kMostHoldings));
  }
  if (!p.holding_widths.empty() && p.holding_widths.size() != values) {
    throw InputError(phrase("--holding-widths: there are {} for {} holdings; give one for each",
                            p.holding_widths.size(), values));
  }
  for (const auto& [what, axis] :
       {std::pair{"times", &p.holding_hours}, {"powers", &p.holding_powers}}) {
    const auto fall = std::ranges::adjacent_find(*axis, std::greater_equal());
    if (fall == axis->end()) continue;
    throw InputError(
        phrase("--holdings: its {} must rise, but {} follows {}", what, fall[1], *fall));
  }
}

/// The last row that has begun by this step, or else the first.
std::size_t holding_row(const Parameters& p, std::uint64_t step) {
  // A time that was written with few digits may lie just after its step.
  const double hours = time_at(p, step) + 0.01 * step_hours(p);
  const auto later = std::ranges::upper_bound(p.holding_hours, hours);
  return static_cast<std::size_t>(std::max<std::ptrdiff_t>(later - p.holding_hours.begin() - 1, 0));
}

}  // namespace

double first_tabulated_units(const Parameters& p) {
  if (p.policy == Policy::kTable) check_holdings(p);
  return tabulated_units(p, 0, p.p0);
}

double tabulated_units(const Parameters& p, std::uint64_t step, double power, bool of_widths) {
  if (p.policy == Policy::kStatic) return 0;
  const std::vector<double>& powers = p.holding_powers;
  const double* row =
      &(of_widths ? p.holding_widths : p.holding_units)[holding_row(p, step) * powers.size()];
  if (power <= powers.front()) return row[0];
  if (power >= powers.back()) return row[powers.size() - 1];
  const std::size_t above = std::ranges::upper_bound(powers, power) - powers.begin();
  return std::lerp(
      row[above - 1], row[above],
      std::log(power / powers[above - 1]) / std::log(powers[above] / powers[above - 1]));
}

template <typename T>
HoldingTable<T>::HoldingTable(const Parameters& p, bool of_widths) : row_starts_(p.steps) {
  if (p.policy == Policy::kStatic) {
    sold_ = {0, 0};
  } else {
    check_holdings(p);
    const std::size_t knots = p.holding_powers.size();
    for (std::size_t i = 0; i < p.holding_units.size(); ++i)
      sold_.insert(sold_.end(), (i + 1) % knots == 0 ? 2 : 1,
                   static_cast<T>(of_widths ? p.holding_widths[i] : 0 - p.holding_units[i]));
    for (std::uint64_t step = 0; step < p.steps; ++step)
      row_starts_[step] = static_cast<std::uint32_t>(holding_row(p, step) * (knots + 1));
    std::vector<double> levels(knots);
    std::ranges::transform(p.holding_powers, levels.begin(), [&](long double power) {
      return static_cast<double>(std::log2(power / p.demand));
    });
    if (knots > 1) index_knots(levels);
  }
  plan_.sold = sold_.data();
  plan_.row_starts = row_starts_.data();
}

template <typename T>
void HoldingTable<T>::index_knots(const std::vector<double>& levels) {
  const std::size_t last = levels.size() - 1;
  const double span = levels[last] - levels[0];
  const double even_gap = span / static_cast<double>(last);
  double least_gap = span;
  bool is_even = true;
  for (std::size_t i = 1; i <= last; ++i) {
    least_gap = std::min(least_gap, levels[i] - levels[i - 1]);
    const double off = levels[i] - levels[0] - static_cast<double>(i) * even_gap;
    is_even = is_even && std::abs(off) <= 1e-9 * even_gap;
  }
  const double parts = is_even ? static_cast<double>(last) : std::floor(span / least_gap) + 1;
  if (!(least_gap > 0) || parts > kMostHoldingCells) {
    throw InputError(phrase(
        "--holdings: two of its powers are too close; in their logarithms, keep them over 1/{} of "
        "the whole range apart",
        kMostHoldingCells));
  }
  plan_.last_knot = static_cast<T>(last);
  plan_.scale = static_cast<T>(parts / span);
  plan_.shift = static_cast<T>(-levels[0] * parts / span);
  if (is_even) return;
  const auto rate_above = [&](std::size_t i) {
    const std::size_t from = std::min(i, last - 1);
    return static_cast<T>(1 / (levels[from + 1] - levels[from]));
  };
  for (std::size_t cell = 0, knot = 0; cell < static_cast<std::size_t>(parts); ++cell) {
    // The last knot before the cell's end is the one within it, if there is one.
    const double end = levels[0] + span * static_cast<double>(cell + 1) / parts;
    while (knot < last && levels[knot + 1] < end) ++knot;
    cells_.insert(cells_.end(), {static_cast<T>(levels[knot]), static_cast<T>(knot),
                                 rate_above(knot == 0 ? 0 : knot - 1), rate_above(knot)});
  }
  plan_.cells = cells_.data();
  plan_.last_cell = static_cast<T>(parts - 1);
}

template class HoldingTable<float>;
template class HoldingTable<double>;

}  // namespace firmwatt
