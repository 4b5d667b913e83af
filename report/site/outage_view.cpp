// The outage study, in words.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>
#include <numeric>
#include <string_view>
#include <utility>

#include "engine/parameters/equipment.hpp"
#include "engine/processes/site/calendar.hpp"
#include "engine/statistics/total_interval.hpp"
#include "engine/studies/outage/outage.hpp"
#include "report/site/site_report.hpp"
#include "report/studies/study_text.hpp"
#include "report/studies/view.hpp"

namespace firmwatt {
namespace {

std::string length_text(const Parameters& p) {
  if (!p.duration_hours.empty()) {
    const auto [least, most] = std::ranges::minmax(p.duration_hours);
    return least == most ? fmt::format("{:g} h", most) : fmt::format("{:g} to {:g} h", least, most);
  }
  if (p.duration_spread == 0) return fmt::format("{:g} h", p.duration);
  return fmt::format("a median of {:g} h, with a spread of {:g}", p.duration, p.duration_spread);
}

std::string outage_title(const Parameters& p) {
  if (p.off_grid) return "Off grid: " + report::load_text(p);
  return fmt::format("Outage: {} for {}", report::load_text(p), length_text(p));
}

/// As the object of "lasts".
std::string whole_length_text(const Parameters& p, const char* whole) {
  return has_random_durations(p) ? "to the end" : fmt::format("{}{:g} h", whole, p.duration);
}

std::string plant_text(const Parameters& p) {
  std::string text = p.scale == 1 ? "" : fmt::format("{:g} times the plant", p.scale);
  if (p.column_scales.empty()) return text;
  return fmt::format("{}{}the columns of generation scaled by {:g}", text,
                     text.empty() ? "" : " and ", fmt::join(p.column_scales, ", "));
}

double days_of_record(const Parameters& p) {
  const RecordStarts record(p);
  return static_cast<double>(record.span()) * record.step_hours() / 24;
}

/// Empty unless the starts are kept to some months.
std::string season_text(const Parameters& p) {
  const std::bitset<12> months = start_months(p);
  if (months.all()) return "";
  std::vector<std::string_view> names;
  for (std::size_t month = 0; month < months.size(); ++month) {
    if (months[month]) names.emplace_back(kMonthNames[month]);
  }
  return fmt::format("in {}", fmt::join(names, ", "));
}

/// Off grid, the battery starts full whatever charge is given.
std::string storage_text(const Parameters& p) {
  if (!p.off_grid) return battery_text(p);
  Parameters full = p;
  full.initial_charge = 1;
  full.record_charge.clear();
  return battery_text(full);
}

std::string source_text(const Parameters& p) {
  const std::string plant = plant_text(p).empty() ? "" : ", with " + plant_text(p);
  const std::string season = season_text(p);
  if (p.process == Process::kReplay) {
    const RecordStarts record(p);
    return fmt::format("Replayed on the record from {} to {}, in steps of {}{}{}{}",
                       clock_text(record.clock_of(0), p.record_dates),
                       clock_text(record.clock_of(p.record_generation.size() - 1), p.record_dates),
                       format_step(std::round(record.step_hours() * 3.6e6) / 1000),
                       p.off_grid ? ", twice over"
                       : p.wrap   ? ", its end joined to its start"
                                  : "",
                       plant, season.empty() ? "" : ", starting " + season);
  }
  const SiteModel model = SiteModel::decode(p.site_model);
  std::string start = model.days == kDaysInYear
                          ? "at any time of the year"
                          : fmt::format("at any time in the record's {} days", model.days);
  if (!season.empty()) start = season;
  if (p.start_hour) {
    start = fmt::format(
        "on {}, from {}", hour_of_year_text(*p.start_hour),
        p.site_weather.empty() ? "any weather of the season" : "the weather that the record shows");
  }
  return fmt::format("Simulated by the site's model{}, starting {}", plant, start);
}

std::string fuel_text(const Parameters& p) {
  std::string tank =
      p.fuel && !p.off_grid ? fmt::format("{:g} of fuel", *p.fuel) : "unlimited fuel";
  if (!burns_fuel(p)) return tank;
  return fmt::format("{} that burns at {:g} a kWh and {:g} an hour", tank, p.fuel_slope,
                     p.fuel_intercept);
}

std::string failure_text(const Parameters& p) {
  if (!has_failures(p)) return "taken as perfect";
  std::vector<std::string> parts;
  if (p.start_failure) parts.push_back(percent_text(*p.start_failure) + " fail to start");
  if (p.mttf) parts.push_back(fmt::format("{:g} h to failure on average", *p.mttf));
  return fmt::to_string(fmt::join(parts, ", and "));
}

constexpr std::array kDispatchTexts{"before the battery", "when the battery falls short",
                                    "when the battery falls short, and until it is full"};

std::string generator_line(const Parameters& p) {
  if (!p.generator_power) return "";
  std::string text =
      fmt::format("{} of {:g} kW, with {}",
                  p.generators == 1 ? "Generator" : count_of(p.generators, "generator"),
                  *p.generator_power, fuel_text(p));
  if (p.dispatch != Dispatch::kGeneratorFirst)
    text += fmt::format("; run {}", kDispatchTexts.at(static_cast<std::size_t>(p.dispatch)));
  if (has_failures(p)) text += "; " + failure_text(p);
  return wrapped(text);
}

/// The groups side by side, twelve to a table.
std::string by_time_text(const char* title, const std::vector<OutageGroup>& groups) {
  constexpr std::size_t kAcross = 12;
  std::string text;
  for (std::size_t first = 0; first < groups.size(); first += kAcross) {
    std::vector<TextRow> rows{{title}, {"mean hours"}, {"± s.e."}};
    for (const OutageGroup& group :
         std::span(groups).subspan(first, std::min(kAcross, groups.size() - first))) {
      const std::optional<double>& error = group.survival_hours.std_error;
      rows[0].push_back(group.name);
      rows[1].push_back(short_number(group.survival_hours.value.value_or(0)));
      rows[2].push_back(error ? short_number(*error, 1) : "?");
    }
    text += text_table(rows) + '\n';
  }
  return text;
}

std::string worst_starts_text(const Parameters& p, const OutageResult& result) {
  if (result.worst_starts.empty()) return "";
  const bool has_limits = outage_can_fail(p);
  std::vector<TextRow> rows{{"Worst starts", "--trace", "energy needed (kWh)"}};
  if (has_limits) rows[0].insert(rows[0].end(), {"survived (h)", "unserved (kWh)"});
  for (const OutageStart& start : result.worst_starts) {
    rows.push_back({start.time, std::to_string(start.path), short_number(start.energy_needed, 4)});
    if (!has_limits) continue;
    rows.back().insert(rows.back().end(), {fmt::format("{:g}", start.survival_hours),
                                           short_number(start.unserved_energy, 4)});
  }
  // What the given battery was asked for is then no size.
  for (TextRow& row : rows) {
    if (generators_follow_battery(p)) row.erase(row.begin() + 2);
  }
  return text_table(rows) + '\n';
}

std::string outage_body(const Parameters& p, const AnyResult& any) {
  const auto& result = any.as<OutageResult>();
  const bool has_limits = outage_can_fail(p);
  std::vector<TextRow> rows{
      estimate_header(p.off_grid ? "Over the second pass" : "Over all starts")};
  add_estimate_rows(p, any, std::nullopt, rows);
  rows[0].pop_back();
  // The rows of survival and of lost load come first, and say nothing of a battery with no limits.
  if (!has_limits) rows.erase(rows.begin() + 1, rows.begin() + (p.off_grid ? 5 : 4));
  std::vector<TextRow> earlier;
  std::size_t shown = 0;
  for (std::size_t quarter = 1; has_limits && !has_random_durations(p) && quarter < 4; ++quarter) {
    const std::size_t steps = quarter * result.survival.size() / 4;
    if (steps == std::exchange(shown, steps)) continue;
    const auto& [hours, share] = result.survival[steps - 1];
    earlier.push_back(estimate_row(fmt::format("chance of surviving {:g} h", hours), share, ""));
  }
  rows.insert(rows.begin() + 1, earlier.begin(), earlier.end());
  return fmt::format("\n{}{}{}{}\n{}\n{}{}", wrapped(source_text(p)), wrapped(storage_text(p)),
                     generator_line(p), run_text(p, result.run), text_table(rows),
                     has_limits && !p.off_grid ? by_time_text("Start month", result.by_month) +
                                                     by_time_text("Start hour", result.by_hour)
                                               : "",
                     worst_starts_text(p, result));
}

std::string survival_sentence(const Parameters& p, const OutageResult& result, const char* noun) {
  if (!outage_can_fail(p)) return "";
  if (p.off_grid) {
    return fmt::format(" As given, it loses {} of its load, in {} h a year.",
                       share_text(result.unserved_share.value().value.value_or(0)),
                       short_number(result.loss_of_load_hours.value().value.value_or(0)));
  }
  const Estimate& share = result.survival_probability;
  const auto& [low, high] = widest_interval(share);
  return fmt::format(" As given, the site lasts {} in {} of {} ({}), and {} h on average.",
                     whole_length_text(p, "the whole "), share_text(share.value.value_or(0)), noun,
                     share.reliable && low && high
                         ? fmt::format("95% interval {} to {}", share_text(*low), share_text(*high))
                         : "too few for an error bar",
                     short_number(result.survival_hours.mean.value.value_or(0), 4));
}

std::string size_text(const BatterySize& size) {
  if (size.battery_energy == 0) return "no battery";
  return fmt::format("a battery of {:g} kWh and {:g} kW", size.battery_energy, size.battery_power);
}

bool covers_record(const Parameters& p, const OutageResult& result) {
  return p.process != Process::kSite || result.energy_needed.total_ci95;
}

std::string recommendation_sentence(const Parameters& p, const OutageResult& result,
                                    const char* noun) {
  if (const std::optional<BatterySize>& size = result.recommended) {
    const bool is_partly_full = p.initial_charge < 1 && p.record_charge.empty() && !p.off_grid;
    return fmt::format(
        "Recommended: {}{}. {} {} at least {} of {}, with a margin for {}.", size_text(*size),
        is_partly_full ? ", kept " + percent_text(p.initial_charge) + " full" : "",
        size->battery_energy == 0 ? "The site" : "With it the site",
        p.off_grid ? "serves" : "lasts " + whole_length_text(p, "") + " in",
        percent_text(p.reliability), noun,
        covers_record(p, result) ? "the luck of the record" : "the luck of the paths");
  }
  std::string text =
      fmt::format("No battery is recommended: {}.", result.why_not_recommended.value_or(""));
  if (const std::optional<SupportedBattery>& lower = result.best_supported) {
    text += fmt::format(" The highest reliability within reach is {}, which takes {}.",
                        percent_text(lower->reliability), size_text(lower->size));
  }
  return text;
}

std::string outage_conclusion(const Parameters& p, const AnyResult& any, bool /*may_size*/) {
  const auto& result = any.as<OutageResult>();
  const char* noun = p.off_grid                    ? "its load"
                     : p.process == Process::kSite ? "simulated outages"
                                                   : "outages";
  std::string text = recommendation_sentence(p, result, noun);
  if (hides_nights(p, result.survival.at(0).hours))
    return text +
           " They set the day's generation against the night's load, so no figure above holds.";
  if (skips_part_of_day(p))
    return text + " The battery passes over them, so no figure above holds.";
  if (p.process == Process::kSite) {
    const double days = SiteModel::decode(p.site_model).days_of_readings;
    text += survival_sentence(p, result, noun);
    if (covers_record(p, result)) {
      return text + fmt::format(
                        " The model rests on {:.0f} days of readings. No interval allows for "
                        "weather unlike any in those days; backtest outage tests the model.",
                        days);
    }
    return text + fmt::format(
                      " No interval or margin here allows for the record: the model rests on "
                      "{:.0f} days of readings, and another year would give other sizes. A replay "
                      "allows for that, and backtest outage tests the model.",
                      days);
  }
  if (const double days = days_of_record(p); days < kNearlyAYear)
    text += fmt::format(" The record has {:.3g} days, and says nothing of other seasons.", days);
  text += survival_sentence(p, result, noun);
  const std::uint64_t left_out = result.starts_left_out.value_or(0);
  if (const std::optional<double>& whole = result.whole_record_energy_needed) {
    text += fmt::format(" To carry the whole record{}{} takes {} kWh.",
                        p.fuel > 0.0 ? " on one tank of fuel" : "",
                        left_out > 0 ? ", passing over its gaps," : "", short_number(*whole));
  }
  if (left_out > 0) {
    text += fmt::format(" {} {} {} left out for gaps in the record.", left_out,
                        p.months.empty() ? fmt::format("of {} starts", left_out + result.starts)
                                         : "of the starts in all months",
                        left_out == 1 ? "was" : "were");
  }
  return text;
}

}  // namespace

std::string report::load_text(const Parameters& p) {
  if (p.demand > 0) return fmt::format("{:g} kW", p.demand);
  return p.load_scale == 1 ? "the measured load"
                           : fmt::format("{:g} times the measured load", p.load_scale);
}

report::Table report::system_table(const Parameters& p) {
  Table table{"The system", {{"part", "description"}}};
  const auto add = [&](const char* part, const std::string& text) {
    table.rows.push_back({part, capitalised(text)});
  };
  std::string load = load_text(p);
  if (const std::vector<double>& rows = p.record_load; !rows.empty() && p.load_scale > 0) {
    const double mean =
        std::accumulate(rows.begin(), rows.end(), 0.0) / static_cast<double>(rows.size());
    load +=
        fmt::format(", with a mean of {} kW and a peak of {} kW", short_number(p.load_scale * mean),
                    short_number(p.load_scale * std::ranges::max(rows)));
  }
  add("Load", load);
  add("Generation", source_text(p));
  const std::string storage = storage_text(p);
  add("Storage", p.battery_energy || p.battery_power
                     ? storage
                     : "To be sized: " + storage.substr(storage.find(", ") + 2));
  if (has_generators(p)) {
    add("Generators", fmt::format("{} of {:g} kW, run {}", p.generators, p.generator_power.value(),
                                  kDispatchTexts.at(static_cast<std::size_t>(p.dispatch))));
    add("Failures", failure_text(p));
    add("Fuel", fuel_text(p));
  }
  add("Outages", p.off_grid ? "there is no grid" : "they last " + length_text(p));
  return table;
}

StudyView outage_view() {
  return {outage_title, outage_body, outage_conclusion, report::draw_outage};
}

}  // namespace firmwatt
