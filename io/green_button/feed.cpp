#include "io/green_button/feed.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <string_view>
#include <type_traits>
#include <utility>

#include "io/containers/xml_reader.hpp"
#include "io/table/cells.hpp"
#include "io/table/no_table.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostFeedTextBytes = 1000;
constexpr double kMostFeedSeconds = 1e10;  // Past the year 2286.
constexpr std::int64_t kUntimed = -1;

struct FeedEntry {
  std::string title;
  std::vector<std::string> places;   ///< Its own address, and that of the collection that it is in.
  std::vector<std::string> related;  ///< The addresses that it links to.
};

/// The entries that hold one kind of resource, in the order of the feed.
class FeedResources {
 public:
  void add(std::size_t entry) { entries_.push_back(entry); }
  [[nodiscard]] const std::vector<std::size_t>& entries() const { return entries_; }

  /// Call it once all entries are whole, since links may follow an entry's content.
  void index(const std::vector<FeedEntry>& all) {
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      const FeedEntry& entry = all[entries_[i]];
      for (const auto* addresses : {&entry.places, &entry.related}) {
        for (const std::string& address : *addresses) {
          const auto [known, is_new] = by_address_.emplace(address, i);
          if (!is_new && known->second != i) known->second = std::nullopt;
        }
      }
    }
  }

  /// The one that has or links to an address, or else to the nearest folder above it.
  [[nodiscard]] std::optional<std::size_t> linked(const std::vector<std::string>& addresses) const {
    for (std::string_view address : addresses) {
      for (;; address = address.substr(0, address.rfind('/'))) {
        const auto found = by_address_.find(address);
        if (found != by_address_.end() && found->second) return found->second;
        if (found != by_address_.end() || address.find('/') == std::string_view::npos) break;
      }
    }
    return std::nullopt;
  }

  /// The last one up to this entry, or else the only one: the order of feeds that lack links.
  [[nodiscard]] std::optional<std::size_t> before(std::size_t entry) const {
    const auto count = std::ranges::upper_bound(entries_, entry) - entries_.begin();
    if (count == 0 && entries_.size() != 1) return std::nullopt;
    return static_cast<std::size_t>(std::max<std::ptrdiff_t>(count - 1, 0));
  }

 private:
  std::vector<std::size_t> entries_;
  /// Empty for an address that several share, which tells none of them apart.
  std::map<std::string, std::optional<std::size_t>, std::less<>> by_address_;
};

class FeedReader final : public XmlReader {
 public:
  explicit FeedReader(ByteStream bytes) : XmlReader(std::move(bytes), "Green Button feed") {}

  GreenButtonFeed read() {
    try {
      read_on();
    } catch (const InputError&) {
      if (is_espi_) throw;
    }
    if (!is_espi_) refuse_markup(bytes().name());
    for (FeedResources* resources : {&meters_, &quantities_, &types_}) resources->index(entries_);
    for (const std::size_t entry : meters_.entries())
      feed_.meter_titles.push_back(entries_[entry].title);
    for (std::size_t i = 0; i < feed_.blocks.size(); ++i) {
      follow_links(feed_.blocks[i], block_entries_[i]);
      fill_in_times(feed_.blocks[i], block_starts_[i]);
    }
    if (!zones_.empty() && std::ranges::count(zones_, zones_[0]) == std::ssize(zones_))
      feed_.zone = zones_[0];
    return std::move(feed_);
  }

 private:
  void on_start(std::string_view element, XmlAttributes about) override {
    const std::size_t entry = entries_.size() - 1;
    text_.clear();
    if (element == "entry") {
      entries_.emplace_back();
    } else if (element == "link" && path_.ends_with("/entry")) {
      std::string_view address = about["href"].substr(0, kMostFeedTextBytes);
      if (address.ends_with('/')) address.remove_suffix(1);
      FeedEntry& own = entries_.back();
      if (about["rel"] == "related") own.related.emplace_back(address);
      if (about["rel"] == "self") own.places.emplace(own.places.begin(), address);
      if (about["rel"] == "up") own.places.emplace_back(address);
    } else if (element == "UsagePoint") {
      meters_.add(entry);
      services_.push_back(0);
    } else if (element == "MeterReading") {
      quantities_.add(entry);
    } else if (element == "ReadingType") {
      types_.add(entry);
      type_codes_.emplace_back();
    } else if (element == "LocalTimeParameters") {
      zones_.emplace_back();
    } else if (element == "IntervalBlock") {
      feed_.blocks.emplace_back();
      block_entries_.push_back(entry);
      block_starts_.push_back(kUntimed);
    } else if (element == "IntervalReading") {
      if (feed_.blocks.empty()) refuse("a reading stands outside any IntervalBlock");
      feed_.blocks.back().readings.push_back({kUntimed, 0, NAN});
    }
    is_espi_ = !feed_.blocks.empty() || !type_codes_.empty() || !services_.empty();
    path_.append("/").append(element);
  }

  void on_text(std::string_view piece) override {
    for (const char c : piece) {
      if (text_.size() < kMostFeedTextBytes &&
          (static_cast<unsigned char>(c) > ' ' || !text_.empty()))
        text_ += c == '\n' ? ' ' : c;
    }
  }

  void on_end(std::string_view element) override {
    path_.resize(path_.size() - element.size() - 1);
    text_ = std::string(trim_cell(text_));
    if (!text_.empty()) store(element);
    text_.clear();
  }

  void store(std::string_view element) {
    const auto whole = [&](std::string_view name, double least, double most, auto& field) {
      if (element != name) return;
      const double value = number(element);
      if (value < least || value > most)
        refuse(fmt::format("its {} {} is out of range", name, quote_cell(text_)));
      field = static_cast<std::remove_reference_t<decltype(field)>>(std::round(value));
    };
    if (path_.ends_with("/IntervalReading")) {
      if (element == "value") feed_.blocks.back().readings.back().value = number(element);
    } else if (path_.ends_with("/IntervalReading/timePeriod")) {
      whole("start", 0, kMostFeedSeconds, feed_.blocks.back().readings.back().start);
      whole("duration", 0, kMostFeedSeconds, feed_.blocks.back().readings.back().seconds);
    } else if (path_.ends_with("/IntervalBlock/interval")) {
      whole("start", 0, kMostFeedSeconds, block_starts_.back());
    } else if (path_.ends_with("/ReadingType")) {
      ReadingType& type = type_codes_.back();
      whole("commodity", 0, 65535, type.commodity);
      whole("uom", 0, 65535, type.unit);
      whole("powerOfTenMultiplier", -12, 12, type.power_of_ten);
      whole("flowDirection", 0, 65535, type.flow_direction);
      whole("accumulationBehaviour", 0, 65535, type.accumulation);
      whole("intervalLength", 0, 1e8, type.interval_seconds);
    } else if (path_.ends_with("/LocalTimeParameters")) {
      whole("tzOffset", -14 * 3600, 14 * 3600, zones_.back().standard_offset);
      whole("dstOffset", -7200, 7200, zones_.back().summer_shift);
      const auto rule =
          static_cast<std::uint32_t>(xml_index(text_, 16).value_or(FeedZone::kNoRule));
      if (element == "dstStartRule") zones_.back().start_rule = rule;
      if (element == "dstEndRule") zones_.back().end_rule = rule;
    } else if (path_.ends_with("/UsagePoint/ServiceCategory")) {
      whole("kind", 0, 65535, services_.back());
    } else if (path_.ends_with("/entry") && element == "title") {
      entries_.back().title = text_;
    }
  }

  double number(std::string_view element) const {
    const auto value = parse_cell_number(text_, DecimalMark::kPoint);
    if (!value) refuse(fmt::format("its {} {} is no number", element, quote_cell(text_)));
    return *value;
  }

  void follow_links(IntervalBlock& block, std::size_t entry) const {
    auto quantity = quantities_.linked(entries_[entry].places);
    if (!quantity) quantity = quantities_.before(entry);
    const FeedEntry& owner = entries_[quantity ? quantities_.entries()[*quantity] : entry];
    auto type = types_.linked(owner.related);
    if (!type) type = types_.before(entry);
    if (!type && !type_codes_.empty()) refuse("no link says which ReadingType a block has");
    if (type) block.type = type_codes_[*type];
    auto meter = meters_.linked(owner.places);
    if (!meter) meter = meters_.before(entry);
    block.meter = meter.value_or(0);
    if (meter) block.service = services_[*meter];
  }

  /// A reading may leave out its period, and then follows the one before it.
  void fill_in_times(IntervalBlock& block, std::int64_t next) const {
    for (IntervalReading& reading : block.readings) {
      if (reading.seconds == 0) reading.seconds = block.type.interval_seconds;
      if (reading.start == kUntimed) {
        if (next == kUntimed || reading.seconds == 0 ||
            static_cast<double>(next) > kMostFeedSeconds)
          refuse("a reading has no time");
        reading.start = next;
      }
      next = reading.start + reading.seconds;
    }
  }

  std::string path_;  ///< Of the open elements, such as /feed/entry/title.
  std::string text_;
  bool is_espi_ = false;

  GreenButtonFeed feed_;
  std::vector<FeedEntry> entries_{1};  ///< The first is for what stands outside any entry.
  std::vector<FeedZone> zones_;
  FeedResources meters_;
  std::vector<std::int64_t> services_;  ///< For each meter.
  FeedResources quantities_;            ///< The MeterReadings.
  FeedResources types_;
  std::vector<ReadingType> type_codes_;     ///< For each of those.
  std::vector<std::size_t> block_entries_;  ///< These two are for each block.
  std::vector<std::int64_t> block_starts_;
};

}  // namespace

GreenButtonFeed read_green_button(ByteStream bytes) { return FeedReader(std::move(bytes)).read(); }

}  // namespace firmwatt
