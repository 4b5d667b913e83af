// Times in a zone that a flag gives, or that the file states.
#include "io/series/time/zone.hpp"
#include "tests/series/series_files.hpp"

namespace firmwatt {
namespace {

using testing::HasSubstr;
using SeriesZones = SeriesFiles;

TEST(TimeZones, AreFoundByNameOrOffset) {
  for (const auto& [text, name] : {std::pair{"-07:00", "-07:00"},
                                   {"UTC+5:30", "+05:30"},
                                   {"+0545", "+05:45"},
                                   {"1", "+01:00"},
                                   {"gmt", "UTC"},
                                   {"+00:00", "UTC"},
                                   {"america/new york", "America/New_York"}})
    EXPECT_EQ(TimeZone::of_flag(text, "").name(), name);
  for (const char* text : {"", "+", "+15", "+01:", "+01:07", "UTC+x", "../../etc/passwd", "Mars"})
    EXPECT_FALSE(TimeZone::find(text)) << text;
  EXPECT_EQ(TimeZone::of_flag("Australia/Sydney", "").typical_offset(), 10 * 3600);
  EXPECT_EQ(TimeZone::of_flag("Europe/Dublin", "").typical_offset(), 0);
}

TEST_F(SeriesZones, AMisspeltZoneGetsAHint) {
  const std::string text = with_values("p", {"1", "0"});
  EXPECT_THAT(outline(text, "p", {.timezone = "Berlin"}), HasSubstr("mean Europe/Berlin?"));
  EXPECT_LT(outline(text, "p", {.timezone = "nowhere at all"}).size(), 200U);
}

TEST_F(SeriesZones, FollowTheChangesOfTheNamedZone) {
  // Chile puts its clocks back at midnight, and Lord Howe moves them by half an hour.
  EXPECT_EQ(outline(with_times({"2023-04-01 22:00", "2023-04-01 23:00", "2023-04-01 23:00",
                                "2023-04-02 00:00", "2023-04-02 01:00"}),
                    "p", {.timezone = "America/Santiago"}),
            "2023-04-01T22:00:00-03:00, 1 h: 1 0 1 0 1");
  EXPECT_EQ(outline(with_times({"2023-10-01 01:00", "2023-10-01 01:30", "2023-10-01 02:30",
                                "2023-10-01 03:00"}),
                    "p", {.timezone = "Australia/Lord_Howe"}),
            "2023-10-01T01:00:00+10:30, 30 min: 1 0 1 0");
  // A stamp that ends a step may be written before or after the clocks are moved.
  for (const char* at_change : {"2023-03-26 02:00", "2023-03-26 03:00"}) {
    EXPECT_EQ(outline(with_times({"2023-03-26 01:00", "2023-03-26 01:30", at_change,
                                  "2023-03-26 03:30", "2023-03-26 04:00"}),
                      "p", {.stamps = "end", .timezone = "Europe/Berlin"}),
              "2023-03-26T00:30:00+01:00, 30 min: 1 0 1 0 1");
  }
}

TEST_F(SeriesZones, TellStandardTimeFromABlankSkippedHour) {
  const auto last_time = [&](const char* skipped) {
    const Series series = read(fmt::format("t;p\n2023-03-26 01:00;5\n2023-03-26 02:00;{}\n"
                                           "2023-03-26 03:00;4\n2023-03-26 04:00;6\n",
                                           skipped),
                               "p", {.timezone = "Europe/Berlin"});
    EXPECT_EQ(series.gaps, 0U);
    return format_series_time(series, series.times.size() - 1);
  };
  EXPECT_EQ(last_time("3"), "2023-03-26T05:00:00+02:00");
  EXPECT_EQ(last_time("0"), "2023-03-26T04:00:00+02:00");
}

TEST_F(SeriesZones, RefuseClocksThatGoBackOutOfTurn) {
  EXPECT_THAT(outline(with_times({"2023-11-05 00:00", "2023-11-05 01:00", "2023-11-05 01:00",
                                  "2023-11-05 02:00"}),
                      "p", {.timezone = "Europe/Berlin"}),
              HasSubstr("line 4: the clocks go back"));
}

TEST_F(SeriesZones, AreTakenFromTitlesAndLegends) {
  const auto stated = [&](const std::string& above, const std::string& title) {
    return read(above + with_times({"2023-06-01 00:00", "2023-06-01 01:00"}, title)).zone.stated;
  };
  EXPECT_EQ(stated("", "Time (UTC+1)"), "+01:00");
  EXPECT_EQ(stated("", "Time [GMT -07:00]"), "-07:00");
  EXPECT_EQ(stated("Time zone: Asia/Tokyo\n", "t"), "Asia/Tokyo");
  EXPECT_EQ(stated("# All timestamps are in UTC.\n", "t"), "UTC");
  const std::string both = "# Units: time in UTC, local_time in America/Phoenix, p in kW\n";
  EXPECT_EQ(stated(both, "time"), "UTC");
  EXPECT_EQ(stated(both, "local_time"), "America/Phoenix");
  EXPECT_EQ(stated("Radiation database: PVGIS-SARAH3\n", "time"), "UTC");
  for (const char* line : {"# Exported 2024-01-01 10:00 UTC\n", "# Export time: UTC\n",
                           "# Time zone: (UTC+01:00) Amsterdam\n", "# Site: Europe/Berlin\n"})
    EXPECT_EQ(stated(line, "time"), "") << line;
}

TEST_F(SeriesZones, ShowAStatedZoneOnTheClockOfTheFlag) {
  const std::string text = with_times({"2023-06-01 07:00", "2023-06-01 08:00"}, "Time (UTC+1)");
  EXPECT_EQ(outline(text), "2023-06-01T07:00:00, 1 h: 1 0");
  EXPECT_EQ(outline(text, "p", {.timezone = "America/Phoenix"}),
            "2023-05-31T23:00:00-07:00, 1 h: 1 0");
}

}  // namespace
}  // namespace firmwatt
