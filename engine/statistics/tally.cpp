#include "engine/statistics/tally.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "kernels/summary.hpp"

namespace firmwatt {
namespace {

// In a stored tally, these bits stand above the number of moments.
constexpr std::size_t kHasHistogram = 16;
constexpr std::size_t kHasBinnedSums = 32;
constexpr std::size_t kHasWeights = 64;

}  // namespace

Tally::Tally(const TallySpec& spec, double centre)
    : spec_(spec), centre_(centre), power_sums_(spec.moments) {
  if (spec.quantiles) sketch_.emplace();
  if (spec.group > 1) groups_.emplace(spec.group, spec.moments / 2, spec.quantiles);
}

void Tally::add_block(std::span<const double> values, std::uint64_t first_path) {
  const kernels::BlockSummary block = kernels::summarise_block(
      kernels::widest_target(), values, spec_.moments, centre_, spec_.event_below);
  for (std::size_t k = 0; k < spec_.moments; ++k) power_sums_[k].add(block.power_sums[k]);
  // Few blocks hold a new least or greatest value, so only those are searched for its path.
  const auto first_with = [&](double value) {
    const auto found = std::ranges::find(values, value);
    return Extreme{found == values.end() ? value : *found,
                   first_path + static_cast<std::uint64_t>(found - values.begin())};
  };
  keep_extremes(block.least <= min_.value ? first_with(block.least) : min_,
                block.greatest >= max_.value ? first_with(block.greatest) : max_);
  moments_.reset();
  events_ += block.below;
  count_ += values.size();
  if (sketch_) sketch_->add(values);
  if (groups_) groups_->add_block(values, centre_, spec_.event_below);
  if (spec_.histogram) histogram_.add_block(values, spec_.group);
}

void Tally::add_by_design(std::span<const double> values, std::span<const double> keys,
                          std::uint64_t first_path, const SampleDesign& design) {
  if (design.sequence) {
    values_[first_path] = std::make_shared<std::vector<double>>(values.begin(), values.end());
  } else if (spec_.usual && !design.binnings.empty()) {
    binned_.add_block(values, *spec_.usual, keys, first_path, design);
  }
}

bool Tally::lacks(const SampleDesign& design) const {
  return design.sequence ? values().size() < count_ : binned_.paths() < count_;
}

void Tally::take_by_design(Tally&& again) {
  values_ = std::move(again.values_);
  binned_ = std::move(again.binned_);
}

std::span<const double> Tally::values() const {
  if (values_.size() > 1) {
    std::vector<double> joined;
    joined.reserve(count_);
    for (const auto& block : std::exchange(values_, {}))
      joined.insert(joined.end(), block.second->begin(), block.second->end());
    values_[0] = std::make_shared<std::vector<double>>(std::move(joined));
  }
  return values_.empty() ? std::span<const double>() : *values_.begin()->second;
}

void Tally::pack() {
  if (!sketch_) return;
  // The extremes pass over a NaN, but the sums do not.
  const bool finite = std::isfinite(power_sums_[0].value());
  const double largest = finite ? std::fmax(-min_.value, max_.value) : HUGE_VAL;
  sketch_->pack(count_, largest);
  if (groups_) groups_->pack(count_, largest);
}

void Tally::write(ByteWriter& out) const {
  out.number(spec_.moments | (spec_.histogram ? kHasHistogram : 0) |
             (binned_.paths() > 0 ? kHasBinnedSums : 0) | (spec_.weighted ? kHasWeights : 0));
  // With independent paths this is a flag, as it is in the oldest files.
  out.number(2 * (spec_.group - 1) + (spec_.quantiles ? 1 : 0));
  out.real(spec_.event_below);
  out.real(centre_);
  out.number(events_);
  for (const Extreme& extreme : {min_, max_}) {
    out.real(extreme.value);
    out.number(extreme.path);
  }
  for (const ExactSum& sum : power_sums_) sum.write(out);
  if (sketch_) sketch_->write(out);
  if (groups_) groups_->write(out);
  if (spec_.histogram) histogram_.write(out);
  if (binned_.paths() > 0) binned_.write(out);
  if (spec_.weighted) weighted_.write(out);
}

Tally Tally::read(ByteReader& in, std::uint64_t count) {
  const std::size_t parts = in.number(2 * kHasWeights - 1);
  const std::size_t kind = in.number(2 * GroupSums::kMaxSize - 1);
  const TallySpec spec{parts % kHasHistogram,
                       kind % 2 == 1,
                       in.real(),
                       kind / 2 + 1,
                       (parts & kHasHistogram) != 0,
                       {},
                       (parts & kHasWeights) != 0};
  ByteReader::require(spec.moments >= 2 && spec.moments <= kMaxMoment && count > 0);
  Tally tally(spec, in.real());
  tally.count_ = count;
  tally.events_ = in.number(count);
  tally.min_ = {in.real(), in.number()};
  tally.max_ = {in.real(), in.number()};
  for (ExactSum& sum : tally.power_sums_) sum = ExactSum::read(in);
  if (spec.quantiles) tally.sketch_ = Sketch::read(in, count);
  if (tally.groups_) tally.groups_->read(in, count);
  if (spec.histogram) tally.histogram_ = Histogram::read(in, count);
  if ((parts & kHasBinnedSums) != 0) tally.binned_ = BinnedSums::read(in, count);
  if (spec.weighted) tally.weighted_ = WeightedSketch::read(in);
  return tally;
}

/// Release 0.2.0 had no histogram. A sixth column of the outage held the first one's whole number n
/// as a double in the n-th bin of its sketch above 2^-60, and a bin is 2^42 doubles wide.
void Tally::upgrade(std::vector<Tally>& columns) {
  const auto number_of = [](double coded) {
    return (std::bit_cast<std::uint64_t>(coded) - std::bit_cast<std::uint64_t>(0x1p-60)) >> 42;
  };
  if (columns.size() != 6 || columns[0].sketch_ || !columns[5].sketch_) return;
  Tally& first = columns[0];
  const Tally& coded = columns[5];
  if (static_cast<double>(number_of(coded.min_.value)) != first.min_.value ||
      static_cast<double>(number_of(coded.max_.value)) != first.max_.value)
    return;
  for (const bool is_squares : {false, true}) {
    if (is_squares && !coded.groups_) break;
    const std::optional<Sketch>& sketch =
        is_squares ? coded.groups_->rank_squares() : coded.sketch_;
    for (const Sketch::Bin& bin : sketch.value().bins(coded.min_.value, coded.max_.value)) {
      ByteReader::require(number_of(bin.low) <= number_of(0x1p32));
      first.histogram_.add(number_of(bin.low), is_squares ? 0 : bin.count,
                           is_squares ? bin.count : 0);
    }
  }
  first.spec_.histogram = true;
  columns.pop_back();
}

void Tally::merge(const Tally& other) {
  if (!spec_.is_like(other.spec_) ||
      std::bit_cast<std::uint64_t>(centre_) != std::bit_cast<std::uint64_t>(other.centre_)) {
    throw InputError(
        "the parts of this run disagree on its first paths, so their arithmetic differs; make all "
        "of them with one build, on one kind of machine");
  }
  moments_.reset();
  count_ += other.count_;
  events_ += other.events_;
  keep_extremes(other.min_, other.max_);
  for (std::size_t k = 0; k < power_sums_.size(); ++k) power_sums_[k].merge(other.power_sums_[k]);
  if (sketch_) sketch_->merge(*other.sketch_);
  if (groups_) groups_->merge(other.groups_.value());
  histogram_.merge(other.histogram_);
  binned_.merge(other.binned_);
  if (spec_.weighted) weighted_.merge(other.weighted_);
  values_.insert(other.values_.begin(), other.values_.end());
}

Sketch Tally::take_sketch() {
  if (groups_) groups_->drop_ranks();
  return std::exchange(sketch_, std::nullopt).value_or(Sketch());
}

void Tally::make_half_sample(Sketch sketch) {
  if (spec_.quantiles) sketch_ = std::move(sketch);
  is_half_sample_ = true;
}

void Tally::recentre(double centre) {
  if (centre != centre_) {
    const long double shift = static_cast<long double>(centre) - centre_;
    std::vector<long double> sums{static_cast<long double>(count_)};
    for (const ExactSum& sum : power_sums_) sums.push_back(sum.value());
    shift_power_sums(sums, shift);
    for (std::size_t k = 0; k < power_sums_.size(); ++k) power_sums_[k] = ExactSum(sums[k + 1]);
    if (groups_) groups_->shift_centre(shift);
  }
  centre_ = centre;
  moments_.reset();
}

void Tally::keep_extremes(Extreme low, Extreme high) {
  if (low.value < min_.value || (low.value == min_.value && low.path < min_.path)) min_ = low;
  if (high.value > max_.value || (high.value == max_.value && high.path < max_.path)) max_ = high;
}

Moments Tally::moments() const {
  if (!moments_) moments_ = compute_moments();
  return *moments_;
}

Moments Tally::compute_moments() const {
  std::array<long double, kMaxMoment + 1> about{1};
  for (std::size_t k = 1; k <= spec_.moments; ++k) {
    about[k] = power_sums_[k - 1].value() / count_;
    if (!std::isfinite(about[k]) || !std::isfinite(centre_ + min_.value + max_.value)) {
      throw InputError(phrase(
          "a path overflowed; use --precision f64, or a smaller --mu, --sigma or --horizon"));
    }
  }
  if (min_.value == max_.value) return {.mean = min_.value};
  const long double offset = about[1];
  shift_power_sums(std::span(about).first(spec_.moments + 1), offset);
  about[2] = std::fmax(about[2], 0.0L);
  return {centre_ + offset, about};
}

std::vector<Sketch::Bin> Tally::bins() const {
  if (spec_.histogram) return histogram_.bins(groups_);
  std::vector<Sketch::Bin> bins = sketch_.value().bins(min_.value, max_.value);
  if (groups_) groups_->set_design_effects(bins);
  return bins;
}

}  // namespace firmwatt
