#include "tests/series/series_files.hpp"

namespace firmwatt {
namespace {

TEST_F(SeriesFiles, TurnsUnitsIntoMeanKilowatts) {
  const auto factor = [&](const std::string& title, const SeriesOptions& options = {}) {
    return read(with_values(title, {"2", "1"}, 15), title, options).columns[0].to_kilowatts;
  };
  for (const auto& [title, kilowatts] :
       std::vector<std::pair<std::string, double>>{{"P (W)", 1e-3},
                                                   {"ac_power_w", 1e-3},
                                                   {"P/kW", 1},
                                                   {"Power / kW", 1},
                                                   {"kW", 1},
                                                   {"wind_mw", 1e3},
                                                   {"P [mW]", 1e-6},
                                                   {"P (MWh/h)", 1e3},
                                                   {"E [Wh]", 4e-3},
                                                   {"Yield in kWh", 4},
                                                   {"Wind [MWh] calculated", 4e3},
                                                   {"5 kW roof (W)", 1e-3},
                                                   {"PowerKW", 1}}) {
    EXPECT_EQ(factor(title), kilowatts) << title;
  }
  for (const char* title :
       {"G (W/m2)", "G (W m-2)", "G (W / m2)", "Yield (kWh/kWp)", "Yield (kWh / kW)",
        "5 kW turbine", "Roof W", "Size kWp", "kW limit (%)"}) {
    EXPECT_EQ(factor(title), std::nullopt) << title;
  }
  EXPECT_EQ(factor("P (W)", {.unit = "mwh"}), 4e3);
}

TEST_F(SeriesFiles, TheDecimalMarkMayShowLateOrInAnotherColumn) {
  std::vector<std::string> values(2500, "1.250");
  values.emplace_back("0,5");
  EXPECT_EQ(read(with_values("p", values, 1)).columns[0].values[0], 1250);
  values.back() = "0.5";
  EXPECT_EQ(read(with_values("p", values, 1)).columns[0].values[0], 1.25);
  EXPECT_EQ(outline("t;p;q\n0:00;1.250;0,5\n1:00;980;1\n"), "0 h, 1 h: 1250 980");
  EXPECT_EQ(outline("t;p\n0:00;1,250\n1:00;980\n", "p", {.decimal = "comma"}),
            "0 h, 1 h: 1.25 980");
}

TEST_F(SeriesFiles, KnowsMarksAndNumbersThatStandForNoValue) {
  EXPECT_EQ(outline(with_values("p", {"1", "N/A", "-9999", "null", "65535", "2"})),
            "2024-03-15T00:00:00, 1 h: 1 nan nan nan nan 2");
  EXPECT_EQ(outline(with_values("p", {"-999", "-900"}), "p", {.scale = 1}),
            "2024-03-15T00:00:00, 1 h: -999 -900");
  EXPECT_EQ(outline(with_values("p", {"1", "Fault", "-1", "2"}), "p", {.missing = "fault, -1"}),
            "2024-03-15T00:00:00, 1 h: 1 nan nan 2");
}

TEST_F(SeriesFiles, TakesTheIncreasesOfACounter) {
  const auto values = [&](const std::string& title, const std::vector<std::string>& readings,
                          const SeriesOptions& options = {}) {
    const std::string line = outline(with_values(title, readings), title, options);
    return line.substr(line.rfind(": ") + 2);
  };
  EXPECT_EQ(values("E (kWh)", {"9000", "9002", "9005", "9005", "9006"}), "nan 2 3 0 1 kWh");
  EXPECT_EQ(values("E-Total", {"900", "902", "905", "0", "0", "911", "", "915", "916"}),
            "nan 2 3 nan 0 nan nan nan 1");
  EXPECT_EQ(values("E-Today (kWh)", {"0", "1", "4", "6", "7", "0", "2"}), "nan 1 3 2 1 nan 2 kWh");
  EXPECT_EQ(values("Total (kWh)", {"1", "2", "4", "3", "2"}), "1 2 4 3 2 kWh");
  const std::vector<std::string> morning = {"1", "2", "4", "7"};
  EXPECT_THAT(values("E (kWh)", morning),
              testing::HasSubstr("--cumulative yes or --cumulative no"));
  EXPECT_EQ(values("E (kWh)", morning, {.cumulative = "no"}), "1 2 4 7 kWh");
  EXPECT_EQ(values("E (kWh)", morning, {.cumulative = "yes"}), "nan 1 2 3 kWh");
  EXPECT_THAT(values("P (kW)", morning, {.cumulative = "yes"}), testing::HasSubstr("--unit kWh"));
  EXPECT_EQ(outline("t,Total\n0:00,1\n1:00,2\n2:00,4\n5:00,9\n6:00,10\n", "Total"),
            "0 h, 1 h: nan 1 2 | nan 1");
}

TEST_F(SeriesFiles, ALongerStepAveragesPowerAndAddsEnergy) {
  const std::vector<std::string> values = {"1", "3", "4", "", "", "", "2", "1"};
  EXPECT_EQ(outline(with_values("kW", values, 30), "kW", {.step = "1h"}),
            "2024-03-15T00:00:00, 1 h: 2 4 nan 1.5 kW");
  EXPECT_EQ(outline(with_values("kWh", values, 30), "kWh", {.step = "1h"}),
            "2024-03-15T00:00:00, 1 h: 4 8 nan 3 kWh");
  EXPECT_EQ(outline(with_values("Total", {"10", "11", "13", "16"}, 30), "Total", {.step = "1h"}),
            "2024-03-15T00:00:00, 1 h: 2 5");
}

TEST_F(SeriesFiles, EnergyKeepsItsMeaningWhereTheStepChanges) {
  const std::string text =
      "t,kWh\n0:00,8\n1:00,4\n2:00,8\n3:00,4\n4:00,2\n4:30,1\n5:00,2\n5:30,3\n6:00,1\n6:30,1\n";
  EXPECT_EQ(outline(text, "kWh"), "0 h, 30 min: 4 | 2 | 4 | 2 | 2 1 2 3 1 1 kWh");
  EXPECT_EQ(outline(text, "kWh", {.step = "1h"}), "0 h, 1 h: 8 4 8 4 3 5 2 kWh");
}

TEST_F(SeriesFiles, JoulesAreEnergyUnlessTheyMayBeInitials) {
  for (const auto& [title, kilowatts] :
       {std::pair("p [J](Hourly)", 1 / 3.6e6), {"p (kJ)", 1 / 3.6e3}, {"p_MJ", 1 / 3.6}}) {
    EXPECT_DOUBLE_EQ(read(with_values(title, {"2", "1"})).columns[0].to_kilowatts.value_or(0),
                     kilowatts)
        << title;
  }
  for (const char* title : {"J", "Block J", "MJ Smith", "Sun (MJ/m2)"})
    EXPECT_FALSE(read(with_values(title, {"2", "1"}), title).columns[0].to_kilowatts) << title;
  EXPECT_THAT(outline(with_values("p (MJ/h)", {"2", "1"})), testing::HasSubstr("in doubt"));
}

TEST_F(SeriesFiles, TheKindOfALongTablesRowsMayGiveTheUnit) {
  const std::string sent = "t,Kind,Value\n0:00,Sent (kWh),2\n0:30,Sent (kWh),1\n";
  const std::string all =
      sent + "0:00,Peak (W),8\n0:30,Peak\u00A0(W),7\n0:00,Roof 5 MW,4\n0:30,Roof 5 MW,3\n";
  EXPECT_EQ(outline(sent, "Value"), "0 h, 30 min: 2 1 kWh");
  EXPECT_EQ(outline(all, "Value", {.where = {"Kind=Sent (kWh)"}}), "0 h, 30 min: 2 1 kWh");
  EXPECT_EQ(outline(all, "Value", {.where = {"Kind=Peak (W)"}}), "0 h, 30 min: 8 7 W");
  EXPECT_EQ(outline(all, "Value", {.where = {"Kind=Roof 5 MW"}}), "0 h, 30 min: 4 3");
}

TEST_F(SeriesFiles, ReadsSeveralColumnsInTheOrderAskedFor) {
  const Series series = read_series(file("t,a (W),b (MW)\n1:00,1,2\n0:00,3,4\n"), {"B", "A"});
  EXPECT_THAT(series.columns[0].values, testing::ElementsAre(4, 2));
  EXPECT_THAT(series.columns[1].values, testing::ElementsAre(3, 1));
  EXPECT_EQ(series.columns[0].unit, "MW");
  EXPECT_THAT(refusal([&] { read_series(series.path, {}); }),
              testing::HasSubstr("'a (W)', 'b (MW)'"));
}

}  // namespace
}  // namespace firmwatt
