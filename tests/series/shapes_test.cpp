// Tables that are not simply a row for each time.
#include <fmt/ranges.h>

#include "tests/series/series_files.hpp"

namespace firmwatt {
namespace {

using testing::HasSubstr;

class Shapes : public SeriesFiles {
 protected:
  /// The cells for `count` columns, each with a comma before it.
  template <typename Cell>
  static std::string across(int count, Cell cell) {
    std::string text;
    for (int i = 0; i < count; ++i) text += fmt::format(",{}", cell(i));
    return text;
  }
  static std::string day_of(int count, int level) {
    return across(count, [=](int i) { return level + i * i % 7; });
  }
};

TEST_F(Shapes, ARowForEachDayIsOneSeries) {
  const auto clock = [](int half_hours) {
    return fmt::format("{}:{:02}", half_hours / 2, half_hours % 2 * 30);
  };
  std::vector<double> values(96);
  for (int i = 0; i < 96; ++i) values[i] = (i < 48 ? 10 : 20) + (i % 48) * (i % 48) % 7;
  for (const std::string& titles :
       {across(48, clock), across(48, [&](int i) { return clock(i + 1); }),
        across(48, [&](int i) { return clock((i + 1) % 48); }),
        across(48, [&](int i) { return clock(i) + " - " + clock(i + 1); }),
        across(48, [](int i) { return i + 1; }),
        across(50, [](int i) { return fmt::format("P{:02}", i + 1); })}) {
    SCOPED_TRACE(titles);
    const Series series =
        read_series(file("Export in kWh\nId,Date" + titles + "\n7,16/03/2024" + day_of(48, 20) +
                         "\n7,15/03/2024" + day_of(48, 10) + "\nTotal," + day_of(48, 30) + "\n"),
                    {});
    EXPECT_EQ(series.columns[0].values, values);
    EXPECT_EQ(series.columns[0].unit, "kWh");
    EXPECT_EQ(format_series_time(series, 0), "2024-03-15T00:00:00");
    EXPECT_EQ(series.step_seconds, 1800);
    EXPECT_EQ(series.gaps, 0U);
  }
}

TEST_F(Shapes, TheOtherColumnsOfADayStillCount) {
  const std::string header =
      "Date,Channel" + across(24, [](int i) { return i + 1; }) + ",Sum,Unit\n";
  const std::string text = header + "20240315,a" + day_of(24, 1) + ",99,W\n20240315,b" +
                           day_of(24, 5) + ",99,MW\n20240316,a" + day_of(24, 2) + ",98,W\n";
  const Series series = read_series(file(text), {}, {.where = {"Channel=b"}});
  EXPECT_EQ(series.rows, 24U);
  EXPECT_EQ(series.columns[0].values[1], 6);
  EXPECT_EQ(series.columns[0].unit, "MW");
  EXPECT_EQ(format_series_time(series, 0), "2024-03-15T00:00:00");
  EXPECT_THAT(outline(text, "value"), HasSubstr("--where 'Channel=a'"));
  EXPECT_EQ(outline(text, "2", {.where = {"Channel=a"}}), "2024-03-15T00:00:00, 24 h: 2 3");
  EXPECT_THAT(outline("Date" + across(24, [](int i) { return i; }) + "\n2024-03-15" + day_of(25, 1),
                      "value"),
              HasSubstr("line 2: the row has 26 cells"));
}

TEST_F(Shapes, RunsOfTabsCountAsOneOnlyWhereTheyAlignColumns) {
  const std::string aligned = "t\t\tLong title\tp\n0:00\t\t5\t\t2\n1:00\t\t12345678\t1\n";
  EXPECT_EQ(outline(aligned), "0 h, 1 h: 2 1");
  EXPECT_THAT(outline(aligned + "2:00\t\t\t\t3\n"), HasSubstr("line 4: the row has 2 cells"));
  EXPECT_EQ(outline("t\tq\tp\n0:00\t\t2\n1:00\t\t1\n"), "0 h, 1 h: 2 1");
  EXPECT_EQ(outline("\tt\tq\tp\n0\t0:00\t\t2\n1\t1:00\t\t1\n"), "0 h, 1 h: 2 1");
  EXPECT_EQ(outline("t\t\tq\t\tp\n0:00\t\t\t\t2\n1:00\t\t5\t\t1\n"), "0 h, 1 h: 2 1");
}

TEST_F(Shapes, ATableOfOtherColumnsMayFollow) {
  const std::string text = "t,p\n0:00,2\n1:00,1\n2:00,2\n\nt,q\n0:00,7\n1:00,6\n";
  EXPECT_EQ(outline(text), "0 h, 1 h: 2 1 2");
  EXPECT_THAT(read(text).notes, testing::Contains(HasSubstr("from line 7")));
  EXPECT_EQ(outline(text, "q"), "0 h, 1 h: 7 6");
  EXPECT_EQ(outline(text + "\nt,p\n3:00,0\n"), "0 h, 1 h: 2 1 2 0");
}

TEST_F(Shapes, TheTitlesOfADayMayBeNumbersThatCutItEvenly) {
  const std::string days = "\n2024-03-15" + across(48, [](int i) { return i % 5; }) +
                           "\n2024-03-16" + across(48, [](int i) { return i % 3; }) + "\n";
  for (const std::string& titles :
       {across(48, [](int i) { return fmt::format("{:.1f}", i / 2.0); }),
        across(48, [](int i) { return (i + 1) / 2.0; }), across(48, [](int i) { return 30 * i; }),
        across(48, [](int i) { return i / 48.0; }),
        across(48, [](int i) { return fmt::format("{}.{:02}", i / 2, i % 2 * 30); })}) {
    const Series series = read_series(file(fmt::format("Date{}{}", titles, days)), {});
    EXPECT_EQ(format_series_time(series, 0), "2024-03-15T00:00:00") << titles;
    EXPECT_EQ(format_series_time(series, 95), "2024-03-16T23:30:00") << titles;
    EXPECT_EQ(series.columns[0].values[50], 2) << titles;
  }
}

TEST_F(Shapes, ColumnsMayComeFromBlocksThatTakeTurns) {
  const std::string text =
      "Day 1\nt,In (Wh)\n2024-03-15 22:00,5\n2024-03-15 23:00,4\n\n"
      "Day 1\nt,Out (kW)\n2024-03-15 23:00,1\n\n"
      "Day 2\nT,IN (WH)\n2024-03-16 00:00,6\n\nDay 2\nt,Out (kW)\n2024-03-16 00:00,3\n"
      "2024-03-16 01:00,2\n";
  const Series series = read_series(file(text), {"Out", "In"}, {.scale = 10, .companions = {{}}});
  EXPECT_EQ(format_series_time(series, 0), "2024-03-15T22:00:00");
  EXPECT_EQ(fmt::format("{} {}", fmt::join(series.columns[0].values, " "), series.columns[0].unit),
            "nan 10 30 20 kW");
  EXPECT_EQ(fmt::format("{} {}", fmt::join(series.columns[1].values, " "), series.columns[1].unit),
            "5 4 6 nan Wh");
  EXPECT_THAT(outline(text, "Up"),
              HasSubstr("4 blocks have columns such as 'In (Wh)', 'Out (kW)'"));
  EXPECT_THAT(refusal([&] {
                read_series(file("t,a\n0:00,2\n1:00,1\n\nt,b\n0:00,2\n0:30,1\n"), {"a", "b"});
              }),
              HasSubstr("different steps"));
}

TEST_F(Shapes, NoBlockIsLostOrMisreadForItsHeaderOrItsFirstRow) {
  const std::string text = "t,a (W)\n0:00,2\n1:00,1\n\nt,b\n0:00,2\n1:00,1\n\nt,a (kW)\n2:00,3\n";
  EXPECT_THAT(refusal([&] {
                read_series(file(text), {"a", "b"});
              }),
              HasSubstr("line 9: 'a' also fits"));
  const std::string bad =
      "t,a,Quality\nnoon,2\n1:00,1\n\nt,b\n2:00,2\n3:00,1\n\nt,a,Quality\n2:00,3\n3:00,1\n";
  EXPECT_THAT(refusal([&] { read_series(file(bad), {"a", "b"}); }), HasSubstr("line 2"));
  EXPECT_THAT(outline("t,p\nnoon,2\n1:00,1\n\nt,p\n2:00,2\n3:00,1\n4:00,3\n"),
              HasSubstr("'noon' is not a time"));
}

TEST_F(Shapes, ABlockIsPickedByItsCaptionOrNumberHoweverFarDownItIs) {
  std::vector<std::string> values(2500, "1");
  const std::string text = "Register 1\n" + with_values("p", values, 1) + "\nRegister 2;export\n" +
                           with_values("p", {"7", "5", "6"}, 1);
  for (const char* name : {"Register 2", "register 2 p", "block 2"})
    EXPECT_EQ(outline(text, name), "2024-03-15T00:00:00, 1 min: 7 5 6") << name;
  EXPECT_EQ(read(text, "Register 1").times.size(), 2500);
  const std::string bare = with_values("p", {"3", "1", "2"}) + with_values("p", {"7", "5", "6"});
  EXPECT_THAT(outline(bare), HasSubstr("'block 2'"));
  EXPECT_EQ(outline(bare, "block 2"), "2024-03-15T00:00:00, 1 h: 7 5 6");
}

TEST_F(Shapes, NotesMayHaveMoreCellsThanTheHeader) {
  for (const char* notes : {",,Peak,5,6,7,8,9", ",Peak,5,6,7,8,9", ",,Total,5",
                            ",2024-03-15,cleaned,by Ada", ",,On,2024-03-15,5,6,7"}) {
    EXPECT_EQ(outline(fmt::format("t,p\n0:00,2\n1:00,1{0}\n2:00,3{0}\n3:00,1\n4:00,2\n", notes)),
              "0 h, 1 h: 2 1 3 1 2")
        << notes;
    EXPECT_EQ(outline(fmt::format("p,q\n2,1\n1.5,1.5{}\n3,1\n1,1\n", notes), "p", {.step = "1h"}),
              "0 h, 1 h: 2 1.5 3 1")
        << notes;
  }
  const std::string rest = "\n1:00,1\n2:00,3\n";
  EXPECT_EQ(outline("t,p\n0:00,2.5,54,kWh" + rest), "0 h, 1 h: 2.5 1 3");
  EXPECT_EQ(outline("t,p,Notes\n0:00,2,Max,5,6" + rest), "0 h, 1 h: 2 1 3");
  for (const char* torn : {"2,54,kWh", "2.500,54,kWh", "2.5,54"})
    EXPECT_THAT(outline(fmt::format("t,p\n0:00,{}{}", torn, rest)), HasSubstr("cells")) << torn;
  EXPECT_EQ(outline("t,p,,Summary\n0:00,2,,Total,6\n1:00,1,,Peak,3\n2:00,3\n"), "0 h, 1 h: 2 1 3");
}

TEST_F(Shapes, NotesBesideTheDataAreNotCellsThatSlid) {
  for (const char* row : {"1,ok,,checked,by,Ada", "1,ok,,Max,54", "1,cleaned, by Ada"})
    EXPECT_EQ(outline(fmt::format("t,p,s\n0:00,2,ok\n1:00,{}\n2:00,3,ok\n", row)),
              "0 h, 1 h: 2 1 3");
  EXPECT_EQ(outline("t,p\n0:00,2,cleaned\n1:00,1\n"), "0 h, 1 h: 2 1");
  EXPECT_THAT(outline("t,p,s\n0:00,2,ok\n1:00,1,5,ok\n2:00,3,ok\n"), HasSubstr("4 cells"));
  EXPECT_THAT(outline("t,p,s\n0:00,2,5,ok\n1:00,1,5,ok\n"), HasSubstr("4 cells"));
  EXPECT_THAT(outline("t,p,q\n0:00,2,1\n1:00,1,5,n/a\n2:00,3,1\n"), HasSubstr("4 cells"));
}

}  // namespace
}  // namespace firmwatt
