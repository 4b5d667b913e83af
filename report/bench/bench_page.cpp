#include <algorithm>

#include "report/bench/report_text.hpp"
#include "report/html/pages.hpp"
#include "report/html/repeat_command.hpp"

namespace firmwatt::report {
namespace {

/// The place of the name in the list, to which it is added if it is new.
std::size_t slot_of(std::vector<std::string>& names, const std::string& name) {
  const std::size_t slot = std::ranges::find(names, name) - names.begin();
  if (slot == names.size()) names.push_back(name);
  return slot;
}

plot::Axis speed_axis() { return {"Speed", "million path-steps/s"}; }

std::vector<Plot> speed_plots(const bench::Report& report) {
  const bench::Measurement& first = *report.first_study();
  std::vector<std::string> studies;
  std::vector<Plot> plots;
  for (const bench::Measurement& m : report.measurements) {
    if (m.study == bench::kPeak || m.threads != 1 || m.backend != first.backend) continue;
    const std::size_t study = slot_of(studies, m.study);
    if (study == plots.size()) plots.push_back({{"One thread: " + m.study, speed_axis(), {""}}});
    plot::Panel& panel = plots[study].panel;
    auto series = std::ranges::find(panel.series, m.precision, &plot::Series::name);
    if (series == panel.series.end())
      series = panel.series.insert(series, {m.precision, plot::Mark::kBars});
    series->points.push_back(
        {m.median() / 1e6, static_cast<double>(slot_of(panel.y.categories, m.isa))});
  }
  const plot::Figure scaling = scaling_figure(report);
  if (scaling.panels[0].x.categories.size() > 1) plots.push_back({scaling.panels[0], scaling.note});
  return plots;
}

}  // namespace

plot::Figure scaling_figure(const bench::Report& report) {
  const bench::Measurement& first = *report.first_study();
  std::vector<const bench::Measurement*> scaled;
  for (const bench::Measurement& m : report.measurements) {
    if (m.study == first.study && m.isa == first.isa && m.precision == first.precision)
      scaled.push_back(&m);
  }
  std::ranges::stable_sort(scaled, {}, &bench::Measurement::threads);
  plot::Panel panel{bench::threads_title(report), {"Threads"}, speed_axis()};
  plot::Series ideal{"ideal"};
  std::vector<std::string> backends;
  for (const bench::Measurement* m : scaled) {
    const std::size_t line = slot_of(backends, m->backend);
    if (line == panel.series.size()) panel.series.push_back({m->backend, plot::Mark::kMarkedLine});
    const std::size_t slot = slot_of(panel.x.categories, std::to_string(m->threads));
    const auto x = static_cast<double>(slot);
    panel.series[line].points.push_back({x, m->median() / 1e6,
                                         plot::Interval{bench::quantile_of(m->rates, 0.25) / 1e6,
                                                        bench::quantile_of(m->rates, 0.75) / 1e6}});
    const double factor = static_cast<double>(m->threads) / static_cast<double>(first.threads);
    if (slot == ideal.points.size()) ideal.points.push_back({x, factor * first.median() / 1e6});
  }
  panel.series.push_back(std::move(ideal));
  return {"Scaling", "Bands hold the middle half of the repeats.", {panel}};
}

Page bench_page(const Json& parameters, const bench::Report& report,
                const bench::Comparison* comparison) {
  Page page{"Speed", bench::report_heading(report), "No study was measured."};
  if (report.first_study() != nullptr) {
    page.conclusion = bench::speed_conclusion(report);
    page.key_figures = {"One thread", bench::one_thread_rows(report)};
    page.plots = speed_plots(report);
    page.details.push_back({bench::threads_title(report), bench::threads_rows(report)});
    if (!report.accuracies.empty())
      page.details.push_back({bench::kAccuracyTitle, bench::accuracy_rows(report)});
  }
  if (comparison != nullptr) {
    page.conclusion = bench::comparison_verdict(comparison->changes) + ' ' + page.conclusion;
    page.warnings = comparison->notes;
    page.details.push_back({"Changes", bench::comparison_rows(*comparison)});
  }
  page.command = repeat_command("bench", parameters);
  return page;
}

}  // namespace firmwatt::report
