// A plant and a load as users have them: in other zones, steps and years, and net of each other.
#include <fmt/format.h>

#include <array>
#include <chrono>
#include <functional>
#include <string>

#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

using testing::HasSubstr;
using testing::Not;

/// Four like days from 1 June. With 5 kWh they survive every outage, and need 4.25 kWh and 1 kW.
class PlantAndLoad : public Shell {
 protected:
  using Cells = std::function<std::string(int minute)>;
  static constexpr int kDay = 1440;
  static constexpr const char* kPlant = "--series pv.csv --column PV ";
  static constexpr const char* kLoad = "--load load.csv --load-column Load ";

  static double sun(int minute) {
    constexpr std::array<double, 24> kHours{0, 0, 0, 0, 0,   0,   0.5, 1, 2, 3, 3, 3,
                                            3, 3, 2, 1, 0.5, 0.5, 0,   0, 0, 0, 0, 0};
    return kHours.at(static_cast<std::size_t>(minute / 60 % 24));
  }
  static double use(int minute) {
    return minute % kDay >= 480 && minute % kDay < 1020 ? 1.5 : 0.25;
  }
  /// The last quarter of each hour takes 70% of its energy.
  static double spiky_use(int minute) { return use(minute) * (minute % 60 == 45 ? 2.8 : 0.4); }

  static std::string stamp(int minute, int year = 2021, unsigned month = 6, unsigned day = 1) {
    namespace time = std::chrono;
    const time::year_month_day date(
        time::sys_days(time::year(year) / time::month(month) / time::day(day)) +
        time::days((minute + kDay) / kDay - 1));
    return fmt::format("{}-{:02}-{:02} {:02}:{:02}", int{date.year()}, unsigned{date.month()},
                       unsigned{date.day()}, (minute + kDay) / 60 % 24, (minute + kDay) % 60);
  }

  static std::string rows(const Cells& cells, int step = 60, int minutes = 4 * kDay) {
    std::string text;
    for (int minute = 0; minute < minutes; minute += step) text += cells(minute) + '\n';
    return text;
  }

  /// A file of one column, whose stamps are so many minutes ahead of the site's clock.
  void write_column(const std::string& name, const std::string& header,
                    const std::function<double(int)>& value, int ahead = 0, int step = 60) const {
    write(name, header + '\n' +
                    rows([&](int at) { return fmt::format("{},{}", stamp(at + ahead), value(at)); },
                         step));
  }

  void SetUp() override {
    Shell::SetUp();
    write_column("pv.csv", "Time,PV (kW)", sun);
    write_column("load.csv", "Time,Load (kW)", use);
  }

  Reply outage(const std::string& flags) const { return run("outage --reliability 0.9 " + flags); }

  nlohmann::json results(const std::string& flags) const {
    return run_json("outage --reliability 0.9 " + flags)["results"];
  }

  void expect_sizes(const std::string& flags, double energy, double power, int starts) const {
    const nlohmann::json found = results(flags);
    EXPECT_NEAR(found["energy_needed"]["value"], energy, 1e-9) << flags;
    EXPECT_NEAR(found["power_needed"]["value"], power, 1e-9) << flags;
    EXPECT_EQ(found["starts"], starts) << flags;
  }

  double survival(const std::string& flags) const {
    return results(flags)["survival_probability"]["value"];
  }

  void expect_clean(const std::string& flags) const {
    expect_sizes(flags, 4.25, 1, 73);
    EXPECT_EQ(survival(flags + " --battery-energy 5"), 1) << flags;
  }

  void expect_refusal(const std::string& flags, const std::string& cause) const {
    const Reply reply = outage(flags);
    EXPECT_EQ(reply.code, 2) << flags;
    EXPECT_THAT(reply.err, HasSubstr(cause)) << flags;
  }

  const std::string pair = std::string(kPlant) + kLoad;
};

TEST_F(PlantAndLoad, SayWhatWasRead) {
  expect_clean(pair);
  const std::string said = outage(pair + "--scale 2 --load-scale 0.5 --from 2021-06-02").err;
  EXPECT_THAT(said,
              testing::StartsWith(
                  "firmwatt: read generation 'PV (kW)' times 2 (mean 1.88 kW), the load 'Load "
                  "(kW)' times 0.5 (mean 0.359 kW), in 72 rows of 1 h from 2021-06-02T00:00"));
  EXPECT_THAT(said, testing::ContainsRegex("load.csv: no zone stated; 96 rows.*; 24 left out"));
  outage(pair + "--report site.html");
  EXPECT_THAT(read("site.html"), HasSubstr("The mean day"));
}

TEST_F(PlantAndLoad, ATypicalYearServesEveryYearOfTheLoad) {
  write("typical.csv", "Month,Day,Hour,PV (kW)\n" + rows([](int at) {
                         return fmt::format("6,{},{},{}", at / kDay + 1, at / 60 % 24, sun(at));
                       }));
  write("years.csv", "Time,Load (kW)\n" + rows([](int at) { return stamp(at) + ",0.5"; }) +
                         rows([](int at) { return stamp(at, 2022) + ",1"; }));
  const std::string flags = "--series typical.csv --load years.csv --battery-energy 8 ";
  expect_sizes(flags, 13.5, 1, 146);
  EXPECT_NEAR(survival(flags), 83.0 / 146, 1e-12);
  EXPECT_NEAR(survival(flags + "--from 2022-06-01"), 10.0 / 73, 1e-12);
  EXPECT_EQ(results(flags + "--from 06-02")["starts"], 2 * 49);
}

TEST_F(PlantAndLoad, APlantInUtcNeedsTheLoadsZone) {
  write("stated.csv",
        "# Units: time in UTC, local_time in America/Phoenix, PV in kW\n"
        "time,local_time,PV\n" +
            rows([](int at) {
              return fmt::format("{},{},{}", stamp(at + 420), stamp(at), sun(at));
            }));
  write("z.csv", "time,PV (kW)\n" +
                     rows([](int at) { return fmt::format("{}Z,{}", stamp(at + 420), sun(at)); }));
  write_column("unstated.csv", "time,PV (kW)", sun, 430);
  for (const char* plant : {"stated.csv", "z.csv", "unstated.csv"}) {
    const std::string flags = fmt::format("--series {} --column PV {}", plant, kLoad);
    expect_refusal(flags, "--load-timezone");
    expect_refusal(flags + "--timezone UTC", "--load-timezone");
    expect_refusal(flags + "--timezone UTC --load-timezone +07:00", "hours from the load's noon");
    expect_clean(flags + "--timezone UTC --load-timezone -07:00");
  }
  expect_clean(std::string("--series z.csv --timezone America/Phoenix ") + kLoad);
  expect_clean(std::string("--series stated.csv --load-timezone America/Phoenix ") + kLoad);
  expect_refusal(std::string("--series unstated.csv --load-timezone -07:00 ") + kLoad,
                 "--timezone");
  expect_refusal(pair + "--load-timezone Phoenix", "--load-timezone: 'Phoenix' is no time zone");
}

TEST_F(PlantAndLoad, TwoFilesOnOneOddClockNeedNoFlag) {
  for (const int ahead : {420, -300, 720}) {
    write_column("pv.csv", "Time,PV (kW)", sun, ahead);
    write_column("load.csv", "Time,Load (kW)", use, ahead);
    expect_clean(pair);
  }
  // Here only the load's shape shows that it is in UTC too.
  write_column("pv.csv", "Time,PV (kW)", [](int at) { return sun(at + kDay - 420); });
  write_column("load.csv", "Time,Load (kW)", [](int at) { return use(at + kDay - 420); });
  EXPECT_EQ(results(pair)["starts"], 73);
  // A site that works at night gets a word, and no refusal.
  write_column("pv.csv", "Time,PV (kW)", sun);
  write_column("load.csv", "Time,Load (kW)", [](int at) { return use(at + 720); });
  EXPECT_EQ(results(pair)["starts"], 73);
  EXPECT_THAT(outage(pair).err, HasSubstr("looks like a load whose noon is at 00:30"));
}

TEST_F(PlantAndLoad, SummerTimeInOneFileNeedsTheZone) {
  const auto summer = [](int at) { return at >= 120 ? at + 60 : at; };
  const auto march = [&](const char* title, const std::function<int(int)>& clock,
                         const std::function<double(int)>& value) {
    return title + rows(
                       [&](int at) {
                         return fmt::format("{},{}", stamp(clock(at), 2021, 3, 28), value(at));
                       },
                       60, 5 * kDay - 60);
  };
  write("pv.csv", march("Time,PV (kW)\n", std::identity(), sun));
  write("load.csv", march("Time,Load (kW)\n", summer, [&](int at) { return use(summer(at)); }));
  expect_refusal(pair, "load.csv changes its clocks at 2021-03-28T02:00, but pv.csv does not");
  expect_refusal(pair + "--timezone UTC", "--load-timezone");
  for (const char* zones : {"--timezone +01:00 --load-timezone Europe/Berlin",
                            "--load-timezone Europe/Berlin", "--timezone Europe/Berlin"})
    expect_sizes(pair + zones, 3.25, 0.5, 96);
  write("pv.csv", march("Time,PV (kW)\n", summer, sun));
  expect_sizes(pair, 3.25, 0.5, 96);
}

TEST_F(PlantAndLoad, TheFinerStepWins) {
  write_column("load.csv", "Time,Load (kW)", spiky_use, 0, 15);
  expect_sizes(pair, 4.8, 3.7, 289);
  expect_sizes(pair + "--step 15min", 4.8, 3.7, 289);
  expect_clean(pair + "--step 1h");
  EXPECT_THAT(outage(pair + "--step 1h").err, HasSubstr("lowers its peak from 4.2 to 1.5 kW"));
  // PVGIS stamps an hour at ten past, and others at half past.
  write_column("pv.csv", "Time,PV (kW)", sun, 10);
  expect_sizes(pair, 4.8, 3.7, 289);
  write_column("pv.csv", "Time,PV (kW)", sun, 30);
  expect_sizes(pair + "--stamps middle --load-stamps start", 4.8, 3.7, 289);
  write("pv.csv", "Date,PV (kWh)\n2021-06-01,22.5\n2021-06-02,21\n2021-06-03,22.5\n");
  expect_refusal(pair, "hide the nights");
}

TEST_F(PlantAndLoad, StepsThatDoNotDivideKeepTheEnergy) {
  write_column(
      "pv.csv", "Time,PV (kW)", [](int) { return 0.0625; }, 0, 10);
  write_column("load.csv", "Time,Load (kW)", spiky_use, 0, 15);
  EXPECT_NEAR(results(pair)["energy_needed"]["value"], 17.25 - 1.5, 1e-6);
}

TEST_F(PlantAndLoad, WholeDaysShowStampsThatMarkEnds) {
  write_column(
      "load.csv", "Time,Load (kWh)", [](int at) { return spiky_use(at) / 4; }, 15, 15);
  expect_clean(pair + "--step 1h");
  expect_sizes(pair, 4.8, 3.7, 289);
  EXPECT_LT(survival(pair + "--step 1h --load-stamps start --battery-energy 5"), 0.6);
}

TEST_F(PlantAndLoad, ANetMeterCountsThePlantOnce) {
  write("net.csv",
        "Time,PV (kW),Net (kW),Half (kW),Net of half (kW),In (kW),Out (kW)\n" + rows([](int at) {
          const double net = use(at) - sun(at);
          return fmt::format("{},{},{},{},{},{},{}", stamp(at), sun(at), net, sun(at) / 2,
                             use(at) - sun(at) / 2, std::max(net, 0.0), std::max(-net, 0.0));
        }));
  const std::string half = "--series net.csv --column Half --load-column 'Net of half' ";
  EXPECT_THAT(outage(half).err, HasSubstr("give --net-load, or the plant counts twice"));
  expect_sizes(half + "--net-load", 6.25, 1.25, 73);
  EXPECT_EQ(survival(half + "--net-load --battery-energy 5"), 0);
  expect_clean(half + "--net-load --scale 2");
  const std::string plant = "--series net.csv --column PV ";
  expect_refusal(plant + "--load-column Net", "--net-load");
  EXPECT_THAT(outage(plant + "--load-column In").err, HasSubstr("--export-column"));
  for (const std::string& flags :
       {plant + "--load-column Net --net-load", plant + "--load-column In --export-column Out",
        std::string("--series net.csv --column Net --net-load"),
        std::string("--series net.csv --load-column Net --net-load"),
        std::string("--load net.csv --load-column Net --net-load")})
    expect_clean(flags);
}

TEST_F(PlantAndLoad, EachFileHasItsScale) {
  EXPECT_EQ(results(pair + "--scale 1 --scale 2")["energy_needed"]["value"], 12.5);
  write_column("load.csv", "Time,Load (kW)", [](int at) { return -use(at); });
  expect_refusal(pair, "--load-scale -1");
  expect_clean(pair + "--load-scale -1");
  expect_clean(pair + "--scale 1 --scale -1");
  write_column("load.csv", "Time,Load (kW x 10)", [](int at) { return use(at) / 10; });
  expect_refusal(pair, "give --load-scale with the factor");
  expect_clean(pair + "--load-scale 10");
}

TEST_F(PlantAndLoad, AVariedScaleMultipliesTheGivenOne) {
  write_column("tenth.csv", "Time,PV (kW x 10)", [](int at) { return sun(at) / 10; });
  write("cases.csv", "scale\n1\n0.5\n");
  for (const char* cases : {"--vary scale=1,0.5", "--cases cases.csv"}) {
    const nlohmann::json swept = run_json(fmt::format(
        "sweep outage --series tenth.csv {}--scale 10 {}", kLoad, cases))["results"]["cases"];
    EXPECT_NEAR(swept[0]["results"]["energy_needed"]["value"], 4.25, 1e-9) << cases;
    EXPECT_NEAR(swept[1]["results"]["energy_needed"]["value"], 6.25, 1e-9) << cases;
  }
}

TEST_F(PlantAndLoad, OtherYearsAreMatchedOnRequest) {
  write("load.csv", "Time,Load (kW)\n" + rows([](int at) {
                      return fmt::format("{},{}", stamp(at, 2022), use(at));
                    }));
  expect_refusal(pair, "--match-years");
  expect_clean(pair + "--match-years");
  EXPECT_EQ(results(pair + "--match-years --from 2022-06-02")["starts"], 49);
}

TEST_F(PlantAndLoad, AnUndatedPlantTakesTheChosenRows) {
  const auto undated = [](int at) { return fmt::format("{}", sun(at)); };
  write("pv.csv", "PV (kW)\n" + rows(undated, 60, 3 * kDay));
  expect_refusal(pair + "--step 1h", "--from and --to");
  expect_sizes(pair + "--step 1h --to 2021-06-03", 4.25, 1, 49);
  write("pv.csv", "PV (kW)\n" + rows(undated, 60, 365 * kDay));
  expect_clean(pair + "--step 1h");
}

TEST_F(PlantAndLoad, ALoadAloneIsASiteWithNoGeneration) {
  expect_sizes(kLoad, 17.25, 1.5, 73);
  EXPECT_NEAR(results(kLoad + std::string("--battery-energy 5"))["survival_hours"]["mean"]["value"],
              8.03, 0.005);
  // The site model needs more days, and days that differ.
  write("month.csv", "Time,Load (kW)\n" + rows(
                                              [](int at) {
                                                return fmt::format(
                                                    "{},{}", stamp(at),
                                                    use(at) * (0.9 + 0.02 * (at / 60 * 7 % 11)));
                                              },
                                              60, 30 * kDay));
  ASSERT_EQ(run("fit --load month.csv --process site --output site.toml --report site.html").code,
            0);
  EXPECT_NEAR(results("--config site.toml --paths 2000")["energy_needed"]["value"], 17.25, 1);
  EXPECT_EQ(run("backtest outage --load month.csv --paths 500 --every 24 --report test.html").code,
            0);
}

TEST_F(PlantAndLoad, TariffsAddUp) {
  write("tariffs.csv", "Time,PV (kWh),Day (kWh),Night (kWh)\n" + rows([](int at) {
                         return fmt::format("{},{},{}", stamp(at), sun(at),
                                            use(at) > 1 ? "1.5," : ",0.25");
                       }));
  const std::string flags =
      "--series tariffs.csv --column PV --load-column Day --load-column Night";
  expect_clean(flags);
  EXPECT_THAT(outage(flags + " --step 2h").err, HasSubstr("(mean 0.719 kW)"));
}

TEST_F(PlantAndLoad, EachReadingFlagHasATwinForTheLoad) {
  const std::string help = run("outage --help-all").out + run("outage --help").out;
  for (const char* flag :
       {"timezone", "unit", "time-column", "step", "date-order", "stamps", "scale", "cumulative",
        "missing", "where", "decimal", "encoding", "sheet", "member"})
    EXPECT_THAT(help, HasSubstr(std::string("--load-") + flag));
  write("load.csv", "When;Load\n" + rows([](int at) {
                      return fmt::format("0{}/06/2021 {}:00;{}", at / kDay + 1, at / 60 % 24,
                                         use(at) > 1 ? "1.500" : "250");
                    }));
  expect_refusal(pair + "--load-date-order dmy", "--load-decimal");
  expect_refusal(pair + "--load-decimal comma", "--load-date-order dmy");
  expect_clean(pair + "--load-decimal comma --load-date-order dmy --load-unit W");
  write("long.csv", "Time,Kind,Power (kW)\n" + rows([](int at) {
                      return fmt::format("{0},pv,{1}\n{0},use,{2}", stamp(at), sun(at), use(at));
                    }));
  expect_clean("--series long.csv --where Kind=pv --load-column Power --load-where Kind=use");
}

TEST_F(PlantAndLoad, GapsAreFilledForAFewDaysAtMost) {
  write("night.csv", "Time,PV (kW)\n" + rows([](int at) {
                       return fmt::format("{},{}", stamp(at),
                                          sun(at) > 0 ? fmt::to_string(sun(at)) : "");
                     }));
  const std::string flags = std::string("--series night.csv --gaps zero ") + kLoad;
  expect_clean(flags);
  EXPECT_THAT(outage(flags).err, HasSubstr("fills 48 of the 96 rows"));
  write("night.csv", read("night.csv") + "1970-01-01 00:00,0\n");
  expect_refusal(flags, "between 1970-01-01T00:00 and 2021-06-01T06:00");
  expect_clean(flags + "--from 2021-06-01");
}

TEST_F(PlantAndLoad, AStateOfChargeIsAShare) {
  write("soc.csv", "Time,PV (kW),Load (kW),SOC,soc_fraction,Stored\n" + rows([](int at) {
                     const int percent = 40 + at / 60 % 3;
                     return fmt::format("{},{},{},{},0.{},{}", stamp(at), sun(at), use(at), percent,
                                        percent, 80 * percent);
                   }));
  const std::string flags = "--series soc.csv --column PV --load-column Load --charge-column ";
  for (const char* column : {"SOC", "soc_fraction", "Stored --charge-unit Wh"})
    EXPECT_NEAR(survival(flags + column + " --battery-energy 8"), 64.0 / 73, 1e-12) << column;
  EXPECT_THAT(outage(flags + "SOC --battery-energy 8 --charge-unit kWh").err,
              Not(HasSubstr("assumed")));
  expect_refusal(flags + "SOC --battery-energy 100", "may be per cent or kWh");
  expect_refusal(flags + "SOC --battery-energy 8 --charge-unit fraction", "full is 1");
}

}  // namespace
}  // namespace firmwatt
