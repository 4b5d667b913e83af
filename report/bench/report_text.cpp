#include "report/bench/report_text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace firmwatt::bench {
namespace {

std::string millions_text(double rate) {
  return fmt::format("{:.{}f}", rate / 1e6, rate < 1e8 ? 1 : 0);
}

std::string spread_text(const Measurement& m) {
  return m.rates.size() > 1 ? fmt::format("{:.1f}%", 100 * m.spread()) : "";
}

std::string change_text(double ratio) { return fmt::format("{:+.1f}%", 100 * (ratio - 1)); }

/// The same work on one thread, or null.
const Measurement* on_one_thread(const Report& report, Measurement m) {
  m.threads = 1;
  return report.find(m.name());
}

std::string optional_cell(const std::optional<double>& value) {
  return value ? fmt::to_string(*value) : "";
}

}  // namespace

std::vector<TextRow> one_thread_rows(const Report& report) {
  const std::string& backend = report.first_study()->backend;
  std::vector<TextRow> rows{{"study", "target", "M path-steps/s", "ns each", "spread",
                             "FMA peak, G/s", "FMA slots", "share of peak"}};
  for (const Measurement& m : report.measurements) {
    if (m.study == kPeak || m.threads != 1 || m.backend != backend) continue;
    const Measurement* peak = report.peak_for(m);
    const auto slots = report.fma_slots(m);
    const auto share = report.share_of_peak(m);
    rows.push_back({m.study, m.isa + ' ' + m.precision, millions_text(m.median()),
                    fmt::format("{:.2f}", 1e9 / m.median()), spread_text(m),
                    peak != nullptr ? fmt::format("{:.1f}", peak->median() / 1e9) : "",
                    slots ? fmt::format("{:.0f}", *slots) : "",
                    share ? fmt::format("{:.0f}%", 100 * *share) : ""});
  }
  return rows;
}

std::vector<TextRow> threads_rows(const Report& report) {
  const Measurement& first = *report.first_study();
  std::vector<TextRow> rows{
      {"back end", "threads", "M path-steps/s", "spread", "speed-up", "against " + first.backend}};
  for (const Measurement& m : report.measurements) {
    if (m.study != first.study || m.isa != first.isa || m.precision != first.precision) continue;
    const auto against = [&](const Measurement* other) {
      return other != nullptr && other != &m ? fmt::format("{:.2f}×", m.median() / other->median())
                                             : "";
    };
    Measurement rival = m;
    rival.backend = first.backend;
    rows.push_back({m.backend, fmt::to_string(m.threads), millions_text(m.median()), spread_text(m),
                    against(on_one_thread(report, m)), against(report.find(rival.name()))});
  }
  return rows;
}

std::vector<TextRow> accuracy_rows(const Report& report) {
  std::vector<TextRow> rows{{"figure", "paths", "seconds", "1/(error² × seconds)"}};
  for (const Accuracy& accuracy : report.accuracies) {
    rows.push_back({accuracy.figure, accuracy.importance ? "weighted" : "plain, scaled up",
                    fmt::format("{:.3g}", accuracy.median()),
                    fmt::format("{:.3g}", accuracy.figure_of_merit())});
  }
  return rows;
}

std::string threads_title(const Report& report) {
  const Measurement& first = *report.first_study();
  return fmt::format("Threads: {}, {} {}", first.study, first.isa, first.precision);
}

std::string comparison_verdict(const std::vector<Change>& changes) {
  const auto count = [&](Verdict verdict) {
    return std::ranges::count(changes, verdict, &Change::verdict);
  };
  if (changes.empty())
    return "The reports share no measurement; use the same --study, --isa, --precision and "
           "--backend.";
  if (count(Verdict::kTooFewRepeats) > 0)
    return "The repeats are too few to tell changes from noise; give both runs --repeats 9.";
  std::string text = fmt::format("Of {} measurements, {} got faster and {} got slower.",
                                 changes.size(), count(Verdict::kFaster), count(Verdict::kSlower));
  if (count(Verdict::kMachine) > 0) {
    text += fmt::format(" Another {} moved no further than the machine's own FMA peak did.",
                        count(Verdict::kMachine));
  }
  if (count(Verdict::kInconclusive) > 0) {
    text += fmt::format(
        " For {}, the repeats differ too much to tell; close other programs, or give more "
        "--repeats or --seconds.",
        count(Verdict::kInconclusive));
  }
  if (count(Verdict::kNoise) > 0) text += " The rest are within noise.";
  return text;
}

std::string report_heading(const Report& report) {
  std::string text = fmt::format("firmwatt {} on {}", report.version, report.cpu);
  if (const std::optional<Context>& context = report.context) {
    text +=
        fmt::format(", {}\ncommit {}, built by {}, measured {}", count_of(context->cores, "core"),
                    context->commit, context->compiler, context->date);
  }
  return report.scenario.empty() ? text : text + "\nscenario " + report.scenario;
}

std::string speed_conclusion(const Report& report) {
  const Measurement* first = report.first_study();
  const Measurement* best = first;
  std::vector<double> spreads;
  for (const Measurement& m : report.measurements) {
    spreads.push_back(m.spread());
    if (m.study == first->study && m.precision == first->precision && m.median() > best->median())
      best = &m;
  }
  const std::size_t repeats = first->rates.size();
  std::string closing =
      fmt::format("At best, {} runs {} million path-steps a second in {} here, on {} with {}. ",
                  best->study, millions_text(best->median()), best->precision,
                  count_of(best->threads, "thread"), best->backend);
  closing += repeats == 1 ? "One repeat shows no spread."
                          : fmt::format(
                                "Figures are medians of {} repeats, and the spread is that of "
                                "their middle half.",
                                repeats);
  if (quantile_of(spreads, 0.5) > 0.1)
    closing += " The spreads are wide, so other work was probably using the machine.";
  return closing;
}

std::string report_text(const Report& report) {
  std::string text = report_heading(report) + "\n\n";
  if (report.first_study() == nullptr) return text;
  text += fmt::format("One thread\n{}\n{}\n{}\n", text_table(one_thread_rows(report)),
                      threads_title(report), text_table(threads_rows(report)));
  if (!report.accuracies.empty())
    text += fmt::format("{}\n{}\n", kAccuracyTitle, text_table(accuracy_rows(report)));
  return text + wrapped(speed_conclusion(report));
}

std::vector<TextRow> comparison_rows(const Comparison& comparison) {
  std::vector<TextRow> rows{{"M path-steps/s", "old", "new", "change", "interval", "verdict"}};
  for (const auto& [name, before, after, interval, verdict, regressed] : comparison.changes) {
    rows.push_back(
        {name, millions_text(before), millions_text(after), change_text(after / before),
         interval ? change_text(interval->low) + " to " + change_text(interval->high) : "",
         verdict_name(verdict)});
  }
  return rows;
}

std::string comparison_text(const Comparison& comparison) {
  std::string text = comparison.changes.empty()
                         ? ""
                         : "Changes\n" + text_table(comparison_rows(comparison)) + '\n';
  for (const std::string& note : comparison.notes) text += wrapped(note);
  return text + wrapped(comparison_verdict(comparison.changes));
}

std::string report_csv(const Report& report, const Comparison* comparison) {
  std::string text = "study,isa,precision,backend,threads,median,spread,fma_slots,share_of_peak";
  text += comparison != nullptr ? ",before,ratio,ratio_low,ratio_high,verdict\n" : "\n";
  for (const Measurement& m : report.measurements) {
    text += fmt::format("{},{},{},{},{},{},{},{},{}", m.study, m.isa, m.precision, m.backend,
                        m.threads, m.median(), m.rates.size() > 1 ? fmt::to_string(m.spread()) : "",
                        optional_cell(report.fma_slots(m)), optional_cell(report.share_of_peak(m)));
    if (comparison != nullptr) {
      const auto change = std::ranges::find(comparison->changes, m.name(), &Change::name);
      if (change == comparison->changes.end()) {
        text += ",,,,,";
      } else {
        const auto& interval = change->interval;
        text += fmt::format(",{},{},{},{}", change->before, change->after / change->before,
                            interval ? fmt::format("{},{}", interval->low, interval->high) : ",",
                            verdict_name(change->verdict));
      }
    }
    text += '\n';
  }
  return text;
}

}  // namespace firmwatt::bench
