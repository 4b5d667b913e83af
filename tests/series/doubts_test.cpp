// Where a wrong reading would look as plausible as the right one.
#include "tests/series/series_files.hpp"

namespace firmwatt {
namespace {

using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;

class Doubts : public SeriesFiles {
 protected:
  /// The outline of the values 2 and 1, an hour apart.
  std::string titled(const std::string& title, const SeriesOptions& options = {},
                     const std::string& above = "") {
    return outline(above + with_values(title, {"2", "1"}), "#2", options);
  }
};

TEST_F(Doubts, AUnitIsFoundAnywhereInATitle) {
  for (const auto& [unit, titles] : std::vector<std::pair<std::string, std::vector<std::string>>>{
           {"kWh",
            {"Export T2 kWh", "kWh.last_value", "Hill (kW h)", "Hill kW·h", "kW-hr", "Tariff 1 kWh",
             "1.8.0 kWh", "Inverter 3 kWh", "kWhDelivered", "energyKwh", "{kWh}",
             "電力量（ｋＷｈ）", "Выработка, кВт·ч", "发电量(千瓦时)", "kWh/interval",
             "Meter 10 kWh", "kilowatt hours"}},
           {"Wh", {"Roof yield Wh (A)", "Wh (C)", "EnergyWh", "E<Wh>"}},
           {"MWh", {"風力〔MWh〕", "Wind 《MWh》", "E (M Wh)"}},
           {"MW", {"MW平均", "SCADAMW", "wind.MW.avg", "KW Nord (MW)", "unit_2_mw", "MWavg"}},
           {"W", {"W.mean", "L1 max W", "ActivePowerW", "10 kW roof (W)", "Мощность, Вт"}},
           {"kW", {"Thousand Oaks (kW)", "PV1 kW", "PV-2 kW", "kW L1", "2 x 5 kW array (kW)"}},
           {"万kW", {"出力(万kW)", "出力(万千瓦)"}},
           {"千kWh", {"千葉(千kWh)"}}}) {
    for (const std::string& title : titles)
      EXPECT_THAT(titled(title), EndsWith(" 1 " + unit)) << title;
  }
  for (const char* title : {"BMW", "Wärme", "Price EUR/MWh", "Kwinana", "Roof (5 kW)", "MWp"})
    EXPECT_THAT(titled(title), EndsWith(": 2 1")) << title;
  EXPECT_EQ(read(with_values("p〔万kW〕", {"2", "1"})).columns[0].to_kilowatts, 1e4);
}

TEST_F(Doubts, AUnitBesideAFactorStopsUntilAFlagSettlesIt) {
  for (const char* title : {"kW x 10",
                            "kW×4",
                            "kWx10",
                            "P (kW*100)",
                            "P (10 kW)",
                            "P (0.1kW)",
                            "P kW/10",
                            "1000 kWh",
                            "E ('000 kWh)",
                            "E (10^3 kWh)",
                            "E (10³ kWh)",
                            "1e3 kW",
                            "P (kW) x1000",
                            "P x 10 (kW)",
                            "Mio. kWh",
                            "MkWh",
                            "kWh in thousands",
                            "tenths of kW",
                            "(十万kW)",
                            "10万kW",
                            "P (k kW)",
                            "kWh/15min",
                            "kWh per day",
                            "kW²",
                            "MWth",
                            "тыс. кВт"}) {
    EXPECT_THAT(titled(title), HasSubstr("give --scale")) << title;
    EXPECT_THAT(titled(title, {.scale = -1}), HasSubstr("in doubt")) << title;
    EXPECT_THAT(titled(title, {.unit = "MW"}), EndsWith(": 2 1 MW")) << title;
  }
  EXPECT_THAT(titled("kW x 10", {.scale = 10}), EndsWith(": 20 10 kW"));
  for (const char* title : {"Turbine 2 MW", "kW to MW", "P (kW) or (MW)"})
    EXPECT_THAT(titled(title, {.scale = 10}), HasSubstr("give --unit")) << title;
  EXPECT_THAT(titled("万kW", {.scale = 1e4}), EndsWith(": 20000 10000 kW"));
  EXPECT_THAT(titled("万kW", {.scale = 10}), HasSubstr("is 10000 kW already"));
  EXPECT_THAT(outline("t,P x10\n,kW\n0:00,2\n1:00,1\n", "#2"), HasSubstr("'P x10' may not mean"));
}

TEST_F(Doubts, AWrongCodePageDoesNotHideAFactor) {
  for (const auto& [title, code_page] :
       {std::pair("P(\x96\x9CkW)", "cp932"), {"P(\xCD\xF2kW)", "gbk"}, {"P(\xB8UkW)", "big5"}}) {
    EXPECT_THAT(titled(title), HasSubstr("give --encoding")) << code_page;
    EXPECT_EQ(
        read(with_values(title, {"2", "1"}), "#2", {.encoding = code_page}).columns[0].to_kilowatts,
        1e4);
  }
  EXPECT_THAT(titled("Gr\xF6\xDF\xE9 (kW)"), EndsWith(" 1 kW"));
}

TEST_F(Doubts, TheLinesAboveGiveTheUnitOfAColumnThatHasNone) {
  for (const char* above : {"単位[MW平均]\n", "All values in MW\n\n", "# Output (MW)\nSize;5;kW\n",
                            "Units;MW\n\n", "Barn 5 kW\nCapacity (kW): 5\nHourly MW\n"}) {
    EXPECT_THAT(titled("p", {}, above), EndsWith(" 1 MW")) << above;
  }
  EXPECT_THAT(titled("p (W)", {}, "All values in MW\n"), EndsWith(" 1 W"));
  EXPECT_THAT(titled("p", {}, "Inverter (MW);5\n\n"), EndsWith(": 2 1"));
  EXPECT_THAT(titled("p", {}, "Unit: 1000 kWh\n"), HasSubstr("give --scale"));
  EXPECT_THAT(titled("p (kWh)", {}, "Values in thousands\n"), HasSubstr("give --scale"));
  EXPECT_THAT(titled("p", {}, "Power in kW\nEnergy in kWh\n"), HasSubstr("several"));
}

TEST_F(Doubts, AColumnOfUnitsCountsInTheRowsThatAreRead) {
  const std::string text = "t,unit,k,value\n0:00,W,a,2\n1:00,W,a,1\n2:00,MW,b,4\n3:00,MW,b,3\n";
  EXPECT_EQ(outline(text, "value", {.where = {"k=b"}}), "2 h, 1 h: 4 3 MW");
  EXPECT_THAT(outline(text, "value"), HasSubstr("several: 'MW, W'"));
}

TEST_F(Doubts, ValuesThatOnlyRiseAreNeverTakenAsPowerUnasked) {
  for (const char* title : {"p", "Power", "p (kW)", "Total (kW)", "p (%)", "path_1"}) {
    const std::string text = with_values(title, {"11", "12", "14", "17"});
    EXPECT_THAT(outline(text, "#2"), HasSubstr("--cumulative no")) << title;
    EXPECT_THAT(outline(text, "#2", {.cumulative = "no"}), HasSubstr(": 11 12 14 17")) << title;
    EXPECT_THAT(outline(text, "#2", {.unit = "Wh", .cumulative = "yes"}),
                EndsWith(": nan 1 2 3 Wh"));
  }
}

TEST_F(Doubts, NegativeGenerationStopsUntilItsSignIsGiven) {
  const std::string text = with_values("p", {"0.1", "-8", "0", "-5"});
  EXPECT_THAT(outline(text), HasSubstr("negative; give --scale -1"));
  EXPECT_THAT(outline(text, "p", {.scale = 10}), HasSubstr("give --scale -10"));
  EXPECT_THAT(outline(text, "p", {.scale = -1}), EndsWith(": -0.1 8 0 5"));
  EXPECT_THAT(outline(text, "p", {.scale = 1}), EndsWith(": 0.1 -8 0 -5"));
  EXPECT_EQ(read(text, "p", {.scale = -1}).columns[0].written.min, -8);
  EXPECT_THAT(titled("p", {.scale = -1}), HasSubstr("give --scale 1"));
  EXPECT_THAT(titled("p", {.scale = 0}), HasSubstr("--scale is '0'"));
  EXPECT_THAT(read(with_values("p", {"4", "-5"})).notes,
              testing::ElementsAre(HasSubstr("negative")));
  EXPECT_THAT(outline(with_values("kWh", {"-900", "-901", "-903", "-906"}), "kWh", {.scale = -1}),
              EndsWith(": nan 1 2 3 kWh"));
}

TEST_F(Doubts, EverySpellingOfAnIntervalsEndGivesItsStart) {
  const auto rows = [](const std::string& title, const char* a, const char* b, const char* c) {
    return fmt::format("{},p\n2024-03-{},1\n2024-03-{},3\n2024-03-{},2\n", title, a, b, c);
  };
  const std::string start = "2024-03-15T22:00:00, 1 h: 1 3 2";
  for (const std::string& text :
       {rows("Date,Hour Ending", "15,23:00", "15,24:00", "16,01:00"),
        rows("Date,HE", "15,23", "15,24", "16,1"), rows("Date,Hour", "15,23", "15,24", "16,1"),
        rows("Date,Time", "15,2300", "15,2400", "16,0100"),
        rows("t", "15 23:00", "15 24:00", "16 01:00"),
        rows("Interval End", "15 23:00", "16 00:00", "16 01:00"),
        rows("PERIODENDING", "15 23:00", "16 00:00", "16 01:00"),
        rows("Zeit bis", "15 22:59", "15 23:59", "16 00:59"),
        rows("Time stamps mark the end of each interval\nt", "15 23:00", "16 00:00", "16 01:00"),
        rows("Date,End,Start", "15,23:00,22:00", "15,24:00,23:00", "16,01:00,00:00"),
        rows("End", "15 22:00-23:00", "15 23:00-24:00", "16 00:00-01:00"),
        rows("Period ending 30 June 2024\nt", "15 22:00", "15 23:00", "16 00:00")}) {
    EXPECT_EQ(outline(text), start) << text;
  }
  const std::string unsaid = rows("t", "15 23:00", "16 00:00", "16 01:00");
  EXPECT_EQ(outline(unsaid, "p", {.stamps = "end"}), start);
  EXPECT_THAT(outline(unsaid), StartsWith("2024-03-15T23:00"));
  EXPECT_THAT(outline(rows("Date,HE", "15,23", "15,24", "16,1"), "p", {.stamps = "start"}),
              StartsWith("2024-03-15T23:00"));
  EXPECT_EQ(outline(rows("Date,Hour Ending", "15,7", "15,8", "15,9")),
            "2024-03-15T06:00:00, 1 h: 1 3 2");
  EXPECT_EQ(outline(rows("Date,Hour,Minute", "15,24,30", "15,24,60", "16,1,30")),
            "2024-03-15T23:00:00, 30 min: 1 3 2");
  EXPECT_THAT(outline(rows("End date", "15", "16", "17")), StartsWith("2024-03-15"));
  EXPECT_EQ(outline("End,kWh\n0:30,1\n1:00,3\n1:30,2\n2:00,1\n", "kWh", {.step = "1h"}),
            "0 h, 1 h: 4 3 kWh");
  EXPECT_THAT(outline(unsaid, "p", {.stamps = "centre"}), HasSubstr("start, middle or end"));
}

TEST_F(Doubts, ARowMustMeetEachFilter) {
  const std::string text = "t,a,b,p\n0:00,x,u,2\n1:00,x,u,1\n2:00,y,u,7\n3:00,x,v,8\n";
  EXPECT_EQ(outline(text, "p", {.where = {"a=x", "b=u"}}), "0 h, 1 h: 2 1");
  EXPECT_THAT(outline(text, "p", {.where = {"a=y", "b=v"}}),
              HasSubstr("meets the earlier --where has 'v' under 'b'; found 'u'"));
  EXPECT_THAT(outline(text, "p", {.where = {"a=x", "A=y"}}), HasSubstr("both 'x' and 'y'"));
}

}  // namespace
}  // namespace firmwatt
