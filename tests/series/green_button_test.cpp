// Meter data in Green Button's XML.
#include <cstdint>

#include "io/green_button/local_time.hpp"
#include "tests/series/series_files.hpp"
#include "tests/support/packed_files.hpp"

namespace firmwatt {
namespace {

using testing::Contains;
using testing::HasSubstr;
using GreenButton = SeriesFiles;

constexpr std::int64_t kJuneFirst2021 = 1'622'505'600;

std::string espi_tag(const std::string& name, const auto& content) {
  return fmt::format("<espi:{0}>\n{1}\n</espi:{0}>", name, content);
}

std::string feed_entry(const std::string& content, const std::string& self = "",
                       const std::string& related = "") {
  return "<entry><content>" + content + "</content>" +
         (self.empty() ? ""
                       : fmt::format("<title>{0}</title><link rel='self' href='{0}'/>", self)) +
         (related.empty() ? "" : "<link rel='related' href='" + related + "'/>") + "</entry>";
}

std::string feed_of(const std::string& entries) {
  return "<?xml version='1.0'?><feed xmlns:espi='http://naesb.org/espi'>" + entries + "</feed>";
}

std::string reading_type(int direction, int power_of_ten = 0, int unit = 72, int accumulation = 4) {
  return espi_tag("ReadingType", espi_tag("accumulationBehaviour", accumulation) +
                                     espi_tag("flowDirection", direction) +
                                     espi_tag("powerOfTenMultiplier", power_of_ten) +
                                     espi_tag("uom", unit));
}

std::string interval_block(const std::vector<int>& values, std::int64_t seconds = 3600,
                           std::int64_t start = kJuneFirst2021) {
  std::string readings;
  for (const int value : values) {
    const std::string period = espi_tag("duration", seconds) + espi_tag("start", start);
    readings += espi_tag("IntervalReading", espi_tag("cost", 99) + espi_tag("timePeriod", period) +
                                                espi_tag("value", value));
    start += seconds;
  }
  return espi_tag("IntervalBlock", readings);
}

std::string one_flow(const std::string& type, const std::string& blocks) {
  return feed_entry(type) + feed_entry(blocks);
}

TEST_F(GreenButton, ValuesHaveTheUnitAndPowerOfTenOfTheirType) {
  const std::string start = "2021-06-01T00:00:00Z, 15 min: ";
  const std::string block = interval_block({400, 600, 500}, 900);
  const std::string plain = feed_of(one_flow(reading_type(1), block));
  EXPECT_EQ(read_series(file(plain), {}).columns[0].to_kilowatts, 0.004);
  EXPECT_EQ(
      outline(zipped({{"a.xml", plain}, {"a.xslt", "<?xml version='1.0'?><a/>"}}), "Delivered"),
      start + "400 600 500 Wh");
  EXPECT_EQ(outline(feed_of(one_flow(reading_type(1, -3), block)), "Delivered"),
            start + "0.4 0.6 0.5 Wh");
  EXPECT_EQ(outline(feed_of(one_flow(reading_type(1, 3, 38), block)), "Delivered power"),
            start + "400000 600000 500000 W");
  const std::string dial =
      one_flow(reading_type(1, 0, 72, 1), interval_block({70, 72, 73, 77}, 900));
  EXPECT_EQ(outline(feed_of(dial), "Delivered total"), start + "nan 2 1 4 Wh");
}

TEST_F(GreenButton, LinksSayWhichTypeAndMeterABlockHas) {
  const auto meter = [](const char* self, int service) {
    return feed_entry(
        espi_tag("UsagePoint", espi_tag("ServiceCategory", espi_tag("kind", service))), self);
  };
  const auto flow = [](const std::string& self, const char* type, const std::vector<int>& values) {
    return feed_entry(interval_block(values), self + "/IntervalBlock/1") +
           feed_entry("<MeterReading/>", self, type);
  };
  const std::string feed =
      feed_of(flow("P/1/M/1", "T/1", {5, 1}) + flow("P/1/M/10", "T/10", {-1, -3}) +
              flow("P/1/M/2", "T/2", {9, 8}) + flow("P/2/M/1", "T/1", {7, 6}) +
              flow("P/3/M/1", "T/1", {4, 3}) + feed_entry(reading_type(19, 1), "T/10") +
              feed_entry(reading_type(1, 0, 73), "T/2") + feed_entry(reading_type(1), "T/1") +
              meter("P/1", 0) + meter("P/2", 1) + meter("P/3", 0));
  const std::string start = "2021-06-01T00:00:00Z, 1 h: ";
  EXPECT_EQ(outline(feed, "Meter 1 Delivered"), start + "5 1 Wh");
  EXPECT_EQ(outline(feed, "Meter 1 Received"), start + "10 30 Wh");
  EXPECT_EQ(outline(feed, "Meter 1 Net", {.scale = 1}), start + "-5 -29 Wh");
  EXPECT_EQ(outline(feed, "Meter 2 Delivered"), start + "4 3 Wh");
  const Series series = read(feed, "Meter 2 Delivered");
  EXPECT_THAT(series.notes, Contains("Meter 2 is 'P/3'."));
  EXPECT_THAT(series.notes, Contains(HasSubstr("reactive power: 4 readings")));
}

TEST_F(GreenButton, WithoutLinksABlockHasTheTypeBeforeIt) {
  const std::string feed = feed_of(one_flow(reading_type(1), interval_block({5, 1})) +
                                   one_flow(reading_type(19), interval_block({3, 2})));
  EXPECT_EQ(outline(feed, "Received"), "2021-06-01T00:00:00Z, 1 h: 3 2 Wh");
  EXPECT_THAT(refusal([&] { read_series(file(feed), {}); }),
              HasSubstr("'Delivered (Wh)', 'Net (Wh)', 'Received (Wh)'"));
}

TEST_F(GreenButton, ReadingsOfDifferentLengthsAreNeverMixed) {
  const std::string hours_and_days = interval_block({5, 1}) + interval_block({90, 80}, 86400);
  const std::string feed = feed_of(one_flow(reading_type(1), hours_and_days));
  EXPECT_EQ(outline(feed, "Delivered"), "2021-06-01T00:00:00Z, 1 h: 5 1 Wh");
  EXPECT_EQ(outline(feed, "Delivered", {.sheet = "24h"}), "2021-06-01T00:00:00Z, 24 h: 90 80 Wh");
  EXPECT_THAT(
      outline(feed_of(one_flow(reading_type(1), hours_and_days + interval_block({2, 1}, 900))),
              "Delivered"),
      HasSubstr("give --sheet with one of '15 min', '1 h'"));
}

TEST_F(GreenButton, AReadingWithoutAPeriodFollowsTheOneBefore) {
  const auto value = [](int number) {
    return espi_tag("IntervalReading", espi_tag("value", number));
  };
  const std::string type =
      espi_tag("ReadingType", espi_tag("intervalLength", 1800) + espi_tag("uom", 72));
  const std::string start = espi_tag("interval", espi_tag("start", kJuneFirst2021));
  EXPECT_EQ(outline(feed_of(one_flow(type, espi_tag("IntervalBlock", start + value(2) + value(1)))),
                    "Delivered"),
            "2021-06-01T00:00:00Z, 30 min: 2 1 Wh");
  EXPECT_THAT(outline(feed_of(one_flow(type, espi_tag("IntervalBlock", value(2))))),
              HasSubstr("has no time"));
}

TEST_F(GreenButton, TimesAreOnTheFeedsLocalClock) {
  const std::string pacific = espi_tag("dstEndRule", "B40E2000") + espi_tag("dstOffset", 3600) +
                              espi_tag("dstStartRule", "360E2000") + espi_tag("tzOffset", -28800);
  const std::int64_t last_summer_hour = 1'636'272'000;  // 08:00 UTC on 7 November 2021.
  const Series series = read(
      feed_of(feed_entry(espi_tag("LocalTimeParameters", pacific)) +
              one_flow(reading_type(1), interval_block({3, 1, 2, 1, 2}, 3600, last_summer_hour))),
      "Delivered");
  EXPECT_EQ(format_series_time(series, 0), "2021-11-07T01:00:00-07:00");
  EXPECT_EQ(format_series_time(series, 1), "2021-11-07T01:00:00-08:00");
}

TEST_F(GreenButton, RulesForDaylightSavingHoldInBothHemispheres) {
  const auto expect_change = [](const FeedZone& zone, std::int64_t time, int from, int to) {
    EXPECT_EQ(zone.offset_at(time - 1), 3600 * from) << time;
    EXPECT_EQ(zone.offset_at(time), 3600 * to) << time;
  };
  // The changes of 2021 in Los Angeles, Berlin and Sydney, from the tz database.
  expect_change({-28800, 3600, 0x360E2000, 0xB40E2000}, 1'615'716'000, -8, -7);
  expect_change({-28800, 3600, 0x328E2000, 0xB21E2000}, 1'615'716'000, -8, -7);
  expect_change({3600, 3600, 0x3E0E2000, 0xAE0E3000}, 1'635'642'000, 2, 1);
  expect_change({36000, 3600, 0xA40E2000, 0x440E3000}, 1'617'465'600, 11, 10);
  expect_change({36000, 3600, 0xA40E2000, 0x440E3000}, 1'633'190'400, 10, 11);
  EXPECT_EQ((FeedZone{-25200, 3600}.offset_at(kJuneFirst2021)), -25200);
}

TEST_F(GreenButton, DamageAndOtherContentAreRefusedByName) {
  std::string feed = feed_of(one_flow(reading_type(1), interval_block({555, 1})));
  EXPECT_THAT(outline(feed.substr(0, feed.size() - 9)), HasSubstr("Green Button feed is damaged"));
  EXPECT_THAT(outline(feed.replace(feed.find("555"), 3, "5,5")), HasSubstr("'5,5' is no number"));
  EXPECT_THAT(outline(feed_of(one_flow(reading_type(1, 0, 169), interval_block({2, 1})))),
              HasSubstr("no readings of electricity"));
  EXPECT_THAT(outline("<!DOCTYPE html><p>Log in<br>"), HasSubstr("XML or HTML"));
}

}  // namespace
}  // namespace firmwatt
