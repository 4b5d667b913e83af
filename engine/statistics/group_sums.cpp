#include "engine/statistics/group_sums.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <tuple>

namespace firmwatt {
namespace {

constexpr std::size_t products_up_to(std::size_t order) { return (order + 1) * (order + 2) / 2; }

template <std::size_t kOrder>
void add_products(std::span<const double> values, std::size_t size, double centre,
                  std::span<ExactSum> sums) {
  std::array<double, products_up_to(kOrder)> products{};
  for (std::size_t first = 0; first < values.size(); first += size) {
    const auto group = values.subspan(first, std::min(size, values.size() - first));
    std::array<double, kOrder + 1> totals{static_cast<double>(group.size())};
    for (const double value : group) {
      double power = 1;
      for (std::size_t k = 1; k <= kOrder; ++k) totals[k] += power *= value - centre;
    }
    for (std::size_t a = 0; a <= kOrder; ++a) {
      for (std::size_t b = 0; b <= a; ++b) products[a * (a + 1) / 2 + b] += totals[a] * totals[b];
    }
  }
  for (std::size_t i = 0; i < products.size(); ++i) sums[i].add(products[i]);
}

/// An integer that orders as the doubles do. NaN sorts to an end, and shows in the sums.
std::int64_t sort_key(double value) {
  const auto bits = std::bit_cast<std::int64_t>(value);
  return bits ^ (bits >> 63 & INT64_MAX);
}

}  // namespace

GroupSums::GroupSums(std::size_t size, std::size_t order, bool quantiles)
    : size_(size), order_(order), products_(products_up_to(order)) {
  if (quantiles) rank_squares_.emplace();
}

void GroupSums::add_block(std::span<const double> values, double centre, double event_below) {
  (order_ == 1   ? add_products<1>
   : order_ == 2 ? add_products<2>
                 : add_products<4>)(values, size_, centre, products_);
  if (!rank_squares_ && std::isinf(event_below)) return;
  std::vector<std::uint64_t> weights(rank_squares_ ? values.size() : 0);
  std::array<std::int64_t, kMaxSize> keys{};
  for (std::size_t first = 0; first < values.size(); first += size_) {
    const std::size_t members = std::min(size_, values.size() - first);
    std::uint64_t events = 0;
    for (std::size_t i = 0; i < members; ++i) {
      events += values[first + i] < event_below ? 1 : 0;
      // The index within the group replaces the lowest bits, which no bin depends on, so that
      // sorting the keys also tells which path has each rank.
      keys[i] =
          (sort_key(values[first + i]) & -std::int64_t{kMaxSize}) | static_cast<std::int64_t>(i);
    }
    event_squares_ += full_square(events, members, size_);
    if (!rank_squares_) continue;
    if (members == 2) {
      std::tie(keys[0], keys[1]) =
          std::pair{std::min(keys[0], keys[1]), std::max(keys[0], keys[1])};
    } else {
      std::sort(keys.data(), keys.data() + members);
    }
    for (std::size_t rank = 0; rank < members; ++rank) {
      weights[first + static_cast<std::size_t>(keys[rank]) % kMaxSize] =
          full_square(rank + 1, members, size_) - full_square(rank, members, size_);
    }
  }
  if (rank_squares_) rank_squares_->add(values, weights);
}

void GroupSums::pack(std::uint64_t count, double largest) {
  if (rank_squares_) rank_squares_->pack(count * size_, largest);
}

void GroupSums::merge(const GroupSums& other) {
  for (std::size_t i = 0; i < products_.size(); ++i) products_[i].merge(other.products_[i]);
  event_squares_ += other.event_squares_;
  if (rank_squares_) rank_squares_->merge(other.rank_squares_.value());
}

void GroupSums::shift_centre(long double shift) {
  // The products make a symmetric matrix, whose rows shift as power sums do, and then its columns.
  const std::size_t size = order_ + 1;
  std::vector<std::vector<long double>> rows(size);
  for (std::size_t a = 0; a < size; ++a) {
    for (std::size_t b = 0; b < size; ++b)
      rows[a].push_back(
          products_[std::max(a, b) * (std::max(a, b) + 1) / 2 + std::min(a, b)].value());
    shift_power_sums(rows[a], shift);
  }
  for (std::size_t b = 0; b < size; ++b) {
    std::vector<long double> column(size);
    for (std::size_t a = 0; a < size; ++a) column[a] = rows[a][b];
    shift_power_sums(column, shift);
    for (std::size_t a = b; a < size; ++a) products_[a * (a + 1) / 2 + b] = ExactSum(column[a]);
  }
}

void GroupSums::write(ByteWriter& out) const {
  for (const ExactSum& sum : products_) sum.write(out);
  out.number(event_squares_);
  if (rank_squares_) rank_squares_->write(out);
}

void GroupSums::read(ByteReader& in, std::uint64_t count) {
  for (ExactSum& sum : products_) sum = ExactSum::read(in);
  event_squares_ = in.number(count * size_);
  if (rank_squares_) rank_squares_ = Sketch::read(in, count * size_);
}

long double GroupSums::squared_totals(std::span<const long double> polynomial) const {
  long double sum = 0;
  for (std::size_t a = 0; a < polynomial.size(); ++a) {
    for (std::size_t b = 0; b <= a; ++b) {
      sum += (a == b ? 1 : 2) * polynomial[a] * polynomial[b] *
             products_.at(a * (a + 1) / 2 + b).value();
    }
  }
  return sum;
}

double GroupSums::event_design_effect(std::uint64_t events, std::uint64_t count) const {
  return design_effect(event_squares_, events, count);
}

void GroupSums::set_design_effects(std::span<Sketch::Bin> bins) const {
  if (!rank_squares_) return;
  const std::vector<Sketch::Bin> squares = rank_squares_->bins(0, 0);
  ByteReader::require(squares.size() == bins.size());
  for (std::size_t i = 0; i < bins.size(); ++i) {
    bins[i].design_effect =
        design_effect(squares[i].cumulative, bins[i].cumulative, bins.back().cumulative);
  }
}

double GroupSums::design_effect(long double squares, std::uint64_t events,
                                std::uint64_t count) const {
  const std::uint64_t units = (count + size_ - 1) / size_;
  // If the design effect cannot be estimated, assume the worst: a group counts as one path.
  if (events == 0 || events >= count || units < 4)
    return static_cast<double>(count) / static_cast<double>(units);
  const long double share = static_cast<long double>(events) / count;
  // Groups that all agree do not show that the next would, so one event is allowed to differ.
  const long double variance = std::fmax(squares - share * events * size_, 1 - share);
  // This factor widens a normal interval about as much as Student's law would.
  const long double widening = static_cast<long double>(units) / (units - 3);
  return static_cast<double>(
      std::fmin(widening * variance / (events * (1 - share)), static_cast<long double>(count)));
}

}  // namespace firmwatt
