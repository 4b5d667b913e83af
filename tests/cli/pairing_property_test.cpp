// One simulated site, written out in random zones, steps, stamps and years, must give the result of
// its clean file, or say what keeps it from that. The zones' rules are written out here, so that
// they share nothing with the database that the command reads.
#include <fmt/format.h>

#include <array>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <random>
#include <string>

#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

namespace chrono = std::chrono;
using SiteMinute = chrono::sys_time<chrono::minutes>;

struct RuledZone {
  const char* name;
  int standard;  ///< Minutes ahead of UTC.
  /// The month, the Sunday in it (5 for the last) and the standard hour at which summer time starts
  /// and ends. The months are 0 if there is none.
  std::array<unsigned, 3> start;
  std::array<unsigned, 3> end;

  [[nodiscard]] static SiteMinute moment(const std::array<unsigned, 3>& rule, chrono::year year) {
    const chrono::year_month month = year / chrono::month(rule[0]);
    const chrono::sys_days day = rule[1] == 5
                                     ? chrono::sys_days(month / chrono::Sunday[chrono::last])
                                     : chrono::sys_days(month / chrono::Sunday[rule[1]]);
    return day + chrono::hours(rule[2]);
  }

  /// The minutes that the wall clock is ahead of this standard time.
  [[nodiscard]] int summer(SiteMinute time) const {
    if (start[0] == 0) return 0;
    const chrono::year year = chrono::year_month_day(chrono::floor<chrono::days>(time)).year();
    const bool has_started = time >= moment(start, year);
    const bool has_ended = time >= moment(end, year);
    return (start[0] < end[0] ? has_started && !has_ended : has_started || !has_ended) ? 60 : 0;
  }
};

constexpr std::array kRuledZones{RuledZone{"Europe/Berlin", 60, {3, 5, 2}, {10, 5, 2}},
                                 RuledZone{"Europe/London", 0, {3, 5, 1}, {10, 5, 1}},
                                 RuledZone{"America/Denver", -420, {3, 2, 2}, {11, 1, 1}},
                                 RuledZone{"Australia/Sydney", 600, {10, 1, 2}, {4, 1, 2}},
                                 RuledZone{"Australia/Adelaide", 570, {10, 1, 2}, {4, 1, 2}},
                                 RuledZone{"Pacific/Auckland", 720, {9, 5, 2}, {4, 1, 2}},
                                 RuledZone{"Asia/Kolkata", 330, {}, {}},
                                 RuledZone{"America/Lima", -300, {}, {}}};

enum WrittenClock : std::uint8_t { kWall, kStandard, kBareUtc, kTitledUtc, kZulu, kOffsets };
enum WrittenStamps : std::uint8_t { kStarts, kTitledEnds, kBareEnds };

struct WrittenStyle {
  WrittenClock clock = kOffsets;
  int step = 60;
  WrittenStamps stamps = kStarts;
  int years_earlier = 0;
  bool is_typical = false;
};

class RandomPairs : public Shell {
 protected:
  static constexpr int kDays = 12;

  int pick(int count) { return static_cast<int>(bits_() % static_cast<unsigned>(count)); }

  static std::string offset_words(int minutes) {
    return fmt::format("{}{:02}:{:02}", minutes < 0 ? '-' : '+', std::abs(minutes) / 60,
                       std::abs(minutes) % 60);
  }

  /// Each hour of standard time has one value, in 64ths so that sums are exact. The sun is the same
  /// in every year, and on 29 February as on the 28th. The load follows the wall clock.
  [[nodiscard]] double power(SiteMinute time, bool is_load) const {
    const chrono::sys_days midnight = chrono::floor<chrono::days>(time);
    const chrono::year_month_day day(midnight);
    const unsigned month{day.month()};
    const unsigned date = 31 * month + std::min(unsigned{day.day()}, month == 2 ? 28U : 31U);
    const auto hour = static_cast<unsigned>((time - midnight).count() / 60);
    const double chance = (date * 37 + hour * (is_load ? 11 : 0)) % 16 / 16.0;
    const unsigned wall = (hour + static_cast<unsigned>(zone.summer(time)) / 60) % 24;
    const double value = is_load ? (wall < 6 ? 0.3 : (wall < 17 ? 0.7 : 1.2)) * (0.8 + 0.4 * chance)
                                 : std::max(std::cos((hour - 11.5) * 0.26), 0.0) * (1 + 3 * chance);
    return std::round(64 * value) / 64;
  }

  [[nodiscard]] std::string stamp(SiteMinute time, const WrittenStyle& style) const {
    const int summer = zone.summer(time);
    const bool is_wall = style.clock == kWall || style.clock == kOffsets;
    time += chrono::minutes(is_wall ? summer : (style.clock == kStandard ? 0 : -zone.standard));
    const chrono::sys_days midnight = chrono::floor<chrono::days>(time);
    const chrono::year_month_day day(midnight);
    const auto minute = (time - midnight).count();
    if (style.is_typical) {
      return fmt::format("{},{},{},{}", unsigned{day.month()}, unsigned{day.day()}, minute / 60,
                         minute % 60);
    }
    return fmt::format("{}-{:02}-{:02}T{:02}:{:02}{}", int{day.year()}, unsigned{day.month()},
                       unsigned{day.day()}, minute / 60, minute % 60,
                       style.clock == kOffsets ? offset_words(zone.standard + summer)
                                               : (style.clock == kZulu ? "Z" : ""));
  }

  /// The columns are the plant's, the load's, or both.
  [[nodiscard]] std::string file(const WrittenStyle& style, bool has_plant, bool has_load) const {
    std::string text = style.is_typical ? "Month,Day,Hour,Minute"
                                        : (style.stamps == kTitledEnds ? "End time" : "Time");
    if (style.clock == kTitledUtc) text += " (UTC)";
    text += fmt::format("{}{}\n", has_plant ? ",PV (kW)" : "", has_load ? ",Load (kW)" : "");
    const auto moved = [&](chrono::sys_days day) {
      const chrono::year_month_day date(day);
      return chrono::sys_days((date.year() - chrono::years(style.years_earlier)) / date.month() /
                              date.day());
    };
    // The period starts at a midnight of the wall clock.
    const chrono::minutes early(zone.summer(first_day));
    const SiteMinute end = moved(first_day + chrono::days(kDays)) - early;
    const chrono::minutes step(style.step);
    for (SiteMinute time = moved(first_day) - early; time < end; time += step) {
      text += stamp(style.stamps == kStarts ? time : time + step, style);
      if (has_plant) text += fmt::format(",{}", power(time, false));
      if (has_load) text += fmt::format(",{}", power(time, true));
      text += '\n';
    }
    return text;
  }

  /// Around a change of the clocks, 29 February, the new year, or none of them.
  void pick_site() {
    zone = kRuledZones.at(static_cast<std::size_t>(pick(kRuledZones.size())));
    const chrono::year year(2020 + pick(5));
    const int around = zone.start[0] == 0 ? 2 + pick(3) : pick(5);
    const chrono::sys_days middle =
        around < 2 ? chrono::floor<chrono::days>(
                         RuledZone::moment(around == 0 ? zone.start : zone.end, year))
                   : chrono::sys_days(around == 2 ? chrono::year(2020 + 4 * pick(2)) / 3 / 1
                                                  : year / (around == 3 ? 1 : 7) / 1);
    first_day = middle - chrono::days(4 + pick(4));
  }

  WrittenStyle pick_style(bool is_plant) {
    WrittenStyle style{static_cast<WrittenClock>(pick(6)), 60 >> pick(3),
                       static_cast<WrittenStamps>(pick(3))};
    const int calendar = is_plant ? pick(4) : 0;
    if (calendar == 2) style.years_earlier = 1 + pick(4);
    if (calendar == 3) style = {kStandard, style.step, kStarts, pick(2), true};
    return style;
  }

  [[nodiscard]] std::string zone_of(const WrittenStyle& style) const {
    if (style.clock == kStandard) return offset_words(zone.standard);
    return style.clock == kWall || style.clock == kOffsets ? zone.name : "UTC";
  }

  static nlohmann::json figures(const Reply& reply) {
    const nlohmann::json all = nlohmann::json::parse(reply.out)["results"];
    return {all["starts"], all["survival_probability"]["value"], all["energy_needed"]["value"],
            all["power_needed"]["value"], all["survival_hours"]["mean"]["value"]};
  }

  RuledZone zone{};
  chrono::sys_days first_day{};

 private:
  std::mt19937 bits_{24};  // NOLINT(cert-msc32-c,cert-msc51-cpp): the cases must repeat.
};

TEST_F(RandomPairs, GiveTheCleanResultOrNameTheCause) {
  constexpr int kCases = 60;
  const std::string outage =
      "outage --battery-energy 8 --reliability 0.9 --threads 1 --format json ";
  for (int i = 0; i < kCases; ++i) {
    pick_site();
    const WrittenStyle plant = pick_style(true);
    const WrittenStyle load = pick_style(false);
    write("pv.csv", file(plant, true, false));
    write("load.csv", file(load, false, true));
    write("clean.csv", file({.step = std::min(plant.step, load.step)}, true, true));
    const std::string flags =
        fmt::format("--timezone={} --load-timezone={} --stamps {} --load-stamps {}{}",
                    zone_of(plant), zone_of(load), plant.stamps == kStarts ? "start" : "end",
                    load.stamps == kStarts ? "start" : "end",
                    plant.years_earlier > 0 && !plant.is_typical ? " --match-years" : "");
    SCOPED_TRACE(fmt::format("case {} in {}: {}\n{}\n{}", i, zone.name, flags,
                             read("pv.csv").substr(0, 60), read("load.csv").substr(0, 60)));
    const auto clean = figures(run(outage + "--series clean.csv --column PV --load-column Load"));
    const std::string pair = outage + "--series pv.csv --load load.csv ";

    const Reply told = run(pair + flags);
    ASSERT_EQ(told.code, 0) << told.err;
    EXPECT_EQ(figures(told), clean) << told.err;

    const Reply untold = run(pair + (plant.years_earlier > 0 ? "--match-years" : ""));
    if (untold.code == 0 && figures(untold) == clean) continue;
    EXPECT_THAT(untold.code, testing::AnyOf(0, 2));
    EXPECT_THAT(untold.err,
                testing::ContainsRegex(fmt::format("{}[^\n]*--(load-)?(timezone|stamps)",
                                                   untold.code == 0 ? "warning" : "")));
  }
}

}  // namespace
}  // namespace firmwatt
