#include "io/green_button/meter_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <optional>
#include <set>

#include "engine/processes/site/calendar.hpp"
#include "io/series/time/zone.hpp"
#include "io/table/cells.hpp"
#include "io/table/no_table.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostMeterColumns = 200;
constexpr std::int64_t kDayLength = 86'400;

// ESPI's codes for units and for the directions of flow.
constexpr std::int64_t kEspiWatt = 38;
constexpr std::int64_t kEspiWattHour = 72;
constexpr std::int64_t kEspiForward = 1;
constexpr std::int64_t kEspiNet = 4;
constexpr std::int64_t kEspiReverse = 19;

// Commodities 1 and 2 are electricity. Gas may be billed in Wh too.
bool is_real_electricity(const IntervalBlock& block) {
  const std::int64_t unit = block.type.unit;
  return block.service == 0 && block.type.commodity <= 2 &&
         (unit == 0 || unit == kEspiWatt || unit == kEspiWattHour);
}

// Days differ when the clocks change, and so do months.
std::int64_t nominal_length(const IntervalReading& reading) {
  if (reading.seconds >= 25 * kDayLength) return 30 * kDayLength;
  return std::abs(reading.seconds - kDayLength) <= 3600 ? kDayLength : reading.seconds;
}

/// What a column measures.
struct MeterChannel {
  std::size_t meter = 0;
  std::int64_t unit = 0;
  bool is_counter = false;
  std::int64_t direction = kEspiForward;

  explicit MeterChannel(const IntervalBlock& block) : meter(block.meter), unit(block.type.unit) {
    // These are bulkQuantity, the two kinds of cumulative, and summation.
    const std::int64_t kind = block.type.accumulation;
    is_counter = unit != kEspiWatt && ((kind >= 1 && kind <= 3) || kind == 9);
    direction = std::max(block.type.flow_direction, kEspiForward);
  }

  [[nodiscard]] MeterChannel flowing(std::int64_t other) const {
    MeterChannel channel = *this;
    channel.direction = other;
    return channel;
  }

  // The directions are the utility's, which delivers to the customer. "total" marks a counter.
  [[nodiscard]] std::string title() const {
    std::string text = fmt::format("Direction {}", direction);
    if (direction == kEspiForward) text = "Delivered";
    if (direction == kEspiReverse) text = "Received";
    if (direction == kEspiNet) text = "Net";
    if (is_counter) text += " total";
    return text + (unit == kEspiWatt ? " power (W)" : (unit == kEspiWattHour ? " (Wh)" : ""));
  }

  auto operator<=>(const MeterChannel&) const = default;
};

class MeterRows final : public RowSource {
 public:
  MeterRows(const GreenButtonFeed& feed, std::int64_t seconds, const std::string& place)
      : RowSource({.path = place,
                   .placing = CellPlacing::kFixed,
                   .row_noun = "reading",
                   .has_file_columns = false}),
        zone_(feed.zone) {
    for (const IntervalBlock& block : feed.blocks) add_block(block, seconds);
    add_net_flows();
    name_columns(feed);
    next_start_ = starts_.begin();
    if (left_out_ > 0) {
      add_note(fmt::format("Left out for being of gas, water or reactive power: {}.",
                           count_of(left_out_, "reading")));
    }
    if (conflicts_ > 0) {
      add_note(fmt::format("Left out for repeating a time with another value: {}.",
                           count_of(conflicts_, "reading")));
    }
    if (!zone_) add_note("The feed gives no single time zone, so its times stay in UTC.");
  }

  bool next(GridRow& row) override {
    row = {};
    row.line = line_;
    if (line_++ > 0) {
      if (next_start_ == starts_.end()) return false;
      const std::int64_t start = *next_start_++;
      texts_.assign(1, stamp_of(start));
      row.numbers.push_back(NAN);
      for (const auto& [channel, values] : columns_) {
        const auto found = values.find(start);
        row.numbers.push_back(found == values.end() ? NAN : found->second);
        texts_.push_back(fmt::to_string(row.numbers.back()));
      }
    }
    row.cells.assign(texts_.begin(), texts_.end());
    return true;
  }

 private:
  void add_block(const IntervalBlock& block, std::int64_t seconds) {
    if (!is_real_electricity(block)) {
      left_out_ += block.readings.size();
      return;
    }
    const MeterChannel channel(block);
    const double factor = std::pow(10.0, static_cast<double>(std::abs(block.type.power_of_ten)));
    for (const IntervalReading& reading : block.readings) {
      if (nominal_length(reading) != seconds || std::isnan(reading.value)) continue;
      double value = block.type.power_of_ten < 0 ? reading.value / factor : reading.value * factor;
      // Some utilities also give what they receive a minus sign.
      if (channel.direction == kEspiReverse) value = std::abs(value);
      conflicts_ += columns_[channel].emplace(reading.start, value).first->second != value ? 1 : 0;
      starts_.insert(reading.start);
    }
    if (columns_.size() > kMostMeterColumns) {
      throw InputError(
          fmt::format("{}: the feed is over the limit of {} series; export fewer meters",
                      form_.path, kMostMeterColumns));
    }
  }

  void add_net_flows() {
    for (const auto& [channel, delivered] : columns_) {
      const auto received = columns_.find(channel.flowing(kEspiReverse));
      if (channel.direction != kEspiForward || channel.is_counter || received == columns_.end())
        continue;
      const auto [net, is_new] = columns_.try_emplace(channel.flowing(kEspiNet));
      if (!is_new) continue;
      for (const auto& [start, value] : delivered) {
        const auto back = received->second.find(start);
        if (back != received->second.end()) net->second[start] = value - back->second;
      }
    }
  }

  void name_columns(const GreenButtonFeed& feed) {
    std::map<std::size_t, std::size_t> numbers;
    for (const auto& [channel, values] : columns_)
      numbers.emplace(channel.meter, numbers.size() + 1);
    texts_ = {"Start"};
    for (const auto& [channel, values] : columns_) {
      texts_.push_back(
          (numbers.size() > 1 ? fmt::format("Meter {} ", numbers[channel.meter]) : "") +
          channel.title());
    }
    if (numbers.size() < 2) return;
    for (const auto& [meter, number] : numbers)
      add_note(fmt::format("Meter {} is {}.", number, quote_cell(feed.meter_titles[meter])));
  }

  [[nodiscard]] std::string stamp_of(std::int64_t time) const {
    const std::int32_t offset = zone_ ? zone_->offset_at(time) / 60 * 60 : 0;
    return clock_text(static_cast<double>(time + offset), Dates::kFull) + offset_text(offset);
  }

  std::optional<FeedZone> zone_;
  std::map<MeterChannel, std::map<std::int64_t, double>> columns_;  ///< Values by their starts.
  std::set<std::int64_t> starts_;
  std::size_t left_out_ = 0;
  std::size_t conflicts_ = 0;

  std::set<std::int64_t>::const_iterator next_start_;
  std::size_t line_ = 0;
  std::vector<std::string> texts_;  ///< Of the row that is given: at first, the header.
};

}  // namespace

std::vector<ReadingLength> reading_lengths(const GreenButtonFeed& feed, const std::string& name) {
  std::map<std::int64_t, std::size_t> counts;
  std::size_t all = 0;
  for (const IntervalBlock& block : feed.blocks) {
    if (!is_real_electricity(block)) continue;
    for (const IntervalReading& reading : block.readings) ++counts[nominal_length(reading)];
    all += block.readings.size();
  }
  if (counts.empty()) {
    throw NoTable(name +
                  ": this Green Button feed holds no readings of electricity in Wh or W; "
                  "export the interval data of an electric meter");
  }
  std::vector<ReadingLength> lengths;
  bool has_shorter = false;
  for (const auto& [seconds, count] : counts) {
    lengths.push_back({seconds, 100 * count < all || (has_shorter && seconds >= kDayLength)});
    has_shorter = has_shorter || !lengths.back().is_minor;
  }
  return lengths;
}

std::unique_ptr<RowSource> meter_rows(const GreenButtonFeed& feed, std::int64_t seconds,
                                      const std::string& place) {
  return std::make_unique<MeterRows>(feed, seconds, place);
}

}  // namespace firmwatt
