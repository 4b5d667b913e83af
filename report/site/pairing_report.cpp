#include "report/site/pairing_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "analysis/measured/sample.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/studies/outage/record.hpp"
#include "io/series/time/daily_shape.hpp"

namespace firmwatt::report {
namespace {

std::string means_line(const SiteRecord& record, double plant_scale, double load_scale) {
  std::vector<std::string> parts;
  std::size_t rows = 0;
  for (const std::vector<double>* values : record.series()) {
    RunningMoments moments;
    for (std::size_t row = 0; row < record.size(); ++row) {
      if (record.is_whole(row)) moments.add((*values)[row]);
    }
    rows = moments.count;
    const bool is_load = values == &record.load;
    const double scale = is_load ? load_scale : plant_scale;
    parts.push_back(!is_load && !record.has_plant
                        ? "no generation"
                        : fmt::format("{} {}{} (mean {:.3g} kW)",
                                      is_load ? "the load" : "generation",
                                      quote_cell(record.names[parts.size()], 120),
                                      scale == 1 ? "" : fmt::format(" times {:g}", scale),
                                      scale * moments.mean));
  }
  return fmt::format("read {}, in {} rows of {}", fmt::join(parts, ", "), rows,
                     format_step(record.step_seconds));
}

std::string file_line(const MeasuredFile& file, const FileAccount& account, double step) {
  const Series& series = file.series;
  const std::size_t rows = series.times.size();
  std::string line = fmt::format("{}: {}; {} rows of {} {}", series.path, account.zone, rows,
                                 format_step(series.step_seconds), period_text(series));
  if (series.gaps > 0) line += ", with " + count_of(series.gaps, "gap");
  if (!account.matching.empty()) line += "; matched " + account.matching;
  if (series.step_seconds > step * (1 + 1e-6))
    line += "; each held through steps of " + format_step(step);
  if (account.used_rows < rows) line += fmt::format("; {} left out", rows - account.used_rows);
  return line;
}

}  // namespace

std::vector<std::string> pairing_lines(const PairedSite& site, double plant_scale,
                                       double load_scale) {
  const SiteRecord& record = site.record;
  std::vector<std::string> lines{means_line(record, plant_scale, load_scale)};
  if (site.files.size() > 1 || record.size() != site.files[0].series.times.size())
    lines[0] += fmt::format(" from {} to {}", record.time_of(0), record.time_of(record.size() - 1));
  for (std::size_t i = 0; i < site.files.size(); ++i) {
    lines.push_back(file_line(site.files[i], site.accounts[i], record.step_seconds));
    const std::vector<std::string>& notes = site.files[i].series.notes;
    lines.insert(lines.end(), notes.begin(), notes.end());
  }
  lines.insert(lines.end(), site.remarks.notes.begin(), site.remarks.notes.end());
  return lines;
}

std::optional<Plot> mean_day_plot(const SiteRecord& record, const Parameters& p) {
  const double steps = kSecondsPerDay / record.step_seconds;
  if (steps < 4) return std::nullopt;
  const auto parts = static_cast<std::size_t>(std::min(std::round(steps), 96.0));
  const auto drawn = [&](const char* name, const std::vector<double>& power, double scale) {
    plot::Series series{name, plot::Mark::kSteps};
    const std::vector<double> day = mean_day({power, record.clock, record.step_seconds}, parts);
    for (std::size_t part = 0; part < parts; ++part) {
      if (std::isnan(day[part])) continue;
      const double hours = 24 / static_cast<double>(parts);
      const double mean = scale * day[part];
      const bool after_gap = part > 0 && std::isnan(day[part - 1]);
      series.points.push_back({static_cast<double>(part) * hours, mean, {}, after_gap});
      if (part + 1 == parts || std::isnan(day[part + 1]))
        series.points.push_back({static_cast<double>(part + 1) * hours, mean});
    }
    return series;
  };
  plot::Panel panel{"The mean day", {"Time of day", "h"}, {"Power", "kW"}};
  if (record.has_plant)
    panel.series.push_back(drawn("generation", record.total_generation().values, p.scale));
  if (!record.load.empty() && p.load_scale > 0) {
    panel.series.push_back(drawn("load", record.load, p.load_scale));
  } else if (p.demand > 0) {
    panel.reference = {"load", p.demand};
  }
  if (panel.series.empty()) return std::nullopt;
  return Plot{panel,
              "Check the clocks here: the sun should peak near noon, and the load when people are "
              "up. If one is hours off, give its time zone."};
}

std::optional<Plot> mean_day_plot(const Parameters& p) {
  if (p.process != Process::kReplay) return std::nullopt;
  const RecordStarts starts(p);
  SiteRecord record{.step_seconds = starts.step_hours() * kSecondsPerHour,
                    .generation = {{}},
                    .load = p.record_load};
  for (std::size_t row = 0; row < p.record_generation.size(); ++row) {
    record.clock.push_back(starts.clock_of(row));
    record.generation[0].push_back(generation_in_row(p, row));
  }
  record.has_plant =
      std::ranges::any_of(p.record_generation, [](double power) { return power != 0; });
  return mean_day_plot(record, p);
}

}  // namespace firmwatt::report
