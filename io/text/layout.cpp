#include "io/text/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "engine/parameters/equipment.hpp"
#include "engine/parameters/precision.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/parameters/settings.hpp"
#include "engine/statistics/reliability.hpp"

namespace firmwatt {
namespace {

int decimal_exponent(double x) { return static_cast<int>(std::floor(std::log10(std::abs(x)))); }

/// The nearest multiple of 10 to the power `place`, which is not negative.
std::string rounded_to_place(double value, int place) {
  const double unit = std::pow(10.0, place);
  return fmt::to_string(std::llround(value / unit) * std::llround(unit));
}

}  // namespace

std::size_t displayed_width(const std::string& text) {
  return std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; });
}

std::string text_table(const std::vector<TextRow>& rows) {
  std::vector<std::size_t> widths;
  for (const TextRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i)
      widths[i] = std::max(widths[i], displayed_width(row[i]));
  }
  std::string text;
  for (const TextRow& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      line += "  " + row[i] + std::string(widths[i] - displayed_width(row[i]), ' ');
    }
    std::ranges::replace_if(
        line, [](unsigned char c) { return c < ' '; }, '?');
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string percent_text(double share) { return share_text(share, 10); }

std::string share_text(double share, int digits) {
  if (share > 0.5 && share < 1) digits = std::clamp(-decimal_exponent(1 - share), digits, 16);
  return fmt::format("{:.{}g}%", 100 * share, digits);
}

std::string count_of(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string quoted_names(std::size_t count, std::size_t most,
                         const std::function<std::string_view(std::size_t)>& name_at) {
  std::string text;
  for (std::size_t i = 0; i < std::min(count, most); ++i)
    text += (i > 0 ? ", " : "") + quote_cell(name_at(i), 120);
  return count > most ? fmt::format("{}, and {} more", text, count - most) : text;
}

std::string capitalised(std::string text) {
  if (!text.empty()) text[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
  return text;
}

std::string with_unit(const std::string& name, std::string_view unit) {
  return unit.empty() ? name : fmt::format("{} ({})", name, unit);
}

std::string short_number(double value, int digits) {
  const double size = std::abs(value);
  if (size < std::pow(10, digits - 1) || !(size < 1e7))
    return fmt::format("{:.{}g}", value + 0.0, digits);
  return rounded_to_place(value, decimal_exponent(size) + 1 - digits);
}

bool is_rounding_noise(double value, double std_error) {
  return std_error <= kRoundingNoise<double> * std::abs(value);
}

std::string rounded_to_error(double value, const std::optional<double>& std_error) {
  if (value == 0 || is_rounding_noise(value, std_error.value_or(0)))
    return fmt::format("{:.6g}", value);
  const int last_place = decimal_exponent(*std_error) - 1;
  if (last_place <= 0 && last_place >= -8) return fmt::format("{:.{}f}", value, -last_place);
  if (last_place > 0 && last_place <= 3 && std::abs(value) < 1e9)
    return rounded_to_place(value, last_place);
  return fmt::format("{:.{}e}", value, std::clamp(decimal_exponent(value) - last_place, 0, 15));
}

std::string mark_text(const Estimate& estimate) { return estimate.reliable ? "" : " (unreliable)"; }

namespace {

/// What a total interval's figures are rounded to: about its standard error.
double total_precision(const Estimate& estimate) {
  const auto& [low, high] = estimate.total_ci95.value();
  return (high.value() - low.value()) / 4;
}

/// The estimate with the error of its paths alone.
std::string paths_estimate_text(const Estimate& estimate) {
  if (!estimate.value) return "undefined";
  const std::string value = rounded_to_error(*estimate.value, estimate.std_error);
  const std::string mark = mark_text(estimate);
  const auto& [low, high] = estimate.ci95;
  // A quantile beyond the reach of the paths has an interval that is open at one end.
  if (low == 0.0 && !high && *estimate.value > 0)
    return fmt::format("{}, no upper bound{}", short_number(*estimate.value, 4), mark);
  if (low && !high) return fmt::format("at least {:.6g}{}", *low, mark);
  if (high && !low) return fmt::format("at most {:.6g}{}", *high, mark);
  if (!estimate.std_error) return value + (estimate.reliable ? " (no standard error)" : mark);
  if (is_rounding_noise(*estimate.value, *estimate.std_error))
    return value + (estimate.reliable ? " (no spread)" : mark);
  if (*estimate.value == 0 && low == 0.0 && high)
    return fmt::format("none seen, below {}{}", rounded_to_error(*high, estimate.std_error), mark);
  // A figure that is all that it can be, such as a chance of 1, can err in one direction only.
  if (low && high == estimate.value) {
    return fmt::format("{:.6g}, at least {}{}", *high, rounded_to_error(*low, estimate.std_error),
                       mark);
  }
  return value + " ± " + rounded_to_error(*estimate.std_error, estimate.std_error) + mark;
}

}  // namespace

std::string total_interval_text(const Estimate& estimate) {
  if (!estimate.total_ci95 || !estimate.value) return "";
  const auto& [low, high] = *estimate.total_ci95;
  if (!low || !high || *low == *high) return "";
  const double precision = total_precision(estimate);
  return rounded_to_error(*low, precision) + " to " + rounded_to_error(*high, precision);
}

std::string estimate_text(const Estimate& estimate) {
  const std::string total = total_interval_text(estimate);
  if (total.empty()) return paths_estimate_text(estimate);
  return fmt::format("{} ({}){}",
                     rounded_to_error(estimate.value.value(), total_precision(estimate)), total,
                     mark_text(estimate));
}

TextRow estimate_row(const std::string& label, const Estimate& estimate, const std::string& unit) {
  const auto end = [&](const std::optional<double>& limit) {
    return limit ? rounded_to_error(*limit, estimate.std_error) : "unknown";
  };
  const auto& [low, high] = estimate.ci95;
  const bool has_interval =
      low && high ? !is_rounding_noise(*high, (*high - *low) / 4) : low != high;
  std::string interval = has_interval ? end(low) + " to " + end(high) : "";
  if (const std::string total = total_interval_text(estimate); !total.empty()) {
    interval = has_interval ? fmt::format("{} (paths alone: {})", total, interval) : total;
  } else if (estimate.total_ci95 && has_interval) {
    interval = "paths alone: " + interval;
  }
  return {label, paths_estimate_text(estimate), unit, interval,
          estimate.exact ? fmt::format("{:.6g}", *estimate.exact) : ""};
}

TextRow estimate_header(const std::string& title) {
  return {title, "estimate ± s.e.", "unit", "95% interval", "closed form"};
}

namespace {

std::string replayed_text(const Parameters& p) {
  if (!has_random_events(p)) return count_of(p.paths, p.off_grid ? "step" : "start");
  return fmt::format("{} from the record's starts, seed {}", count_of(p.paths, "outage"), p.seed);
}

}  // namespace

std::string run_text(const Parameters& parameters, const RunInfo& run) {
  const Execution used{.backend = run.backend, .isa = run.isa};
  const std::size_t ranks = run.paths_by_rank.size();
  const bool is_replay = parameters.process == Process::kReplay;
  std::string text =
      fmt::format("{}: {:.2g} s on {}{} ({}, {})\n",
                  is_replay ? replayed_text(parameters)
                            : fmt::format("{}, seed {}, {}", count_of(parameters.paths, "path"),
                                          parameters.seed, text_of(parameters, "precision")),
                  run.seconds, count_of(run.threads, "thread"),
                  ranks == 0 ? "" : fmt::format(" in {} ranks", ranks), text_of(used, "isa"),
                  text_of(used, "backend"));
  if (parameters.paths == 1 && !is_replay)
    text += "One path gives no standard error; run more paths to get one.\n";
  return text;
}

std::string too_few_paths_text(const std::string& figure, double reliability) {
  return fmt::format(" These paths are too few to bound the {}; run at least {}.", figure,
                     sample_text(sample_to_bound(1 - reliability)));
}

std::string no_size_text(const std::string& figure) {
  return fmt::format(
      " These paths do not stand for the measured site, as the warnings explain, so the {} "
      "above is no size for its battery.",
      figure);
}

std::string progress_line(double share_done, double seconds_spent) {
  constexpr int kWidth = 30;
  const auto left =
      static_cast<std::uint64_t>(std::ceil(seconds_spent * (1 - share_done) / share_done));
  std::string time = fmt::format("{} s", left);
  if (left >= 60) time = fmt::format("{} min {} s", left / 60, left % 60);
  if (left >= 3600) time = fmt::format("{} h {} min", left / 3600, left / 60 % 60);
  return fmt::format("[{:<{}}] {:3.0f}%  {} left",
                     std::string(static_cast<std::size_t>(share_done * kWidth), '#'), kWidth,
                     std::floor(100 * share_done), time);
}

std::string wrapped(std::string paragraph) {
  constexpr std::size_t kLineWidth = 92;
  for (std::size_t start = 0; paragraph.size() - start > kLineWidth;) {
    const std::size_t space = paragraph.rfind(' ', start + kLineWidth);
    if (space == std::string::npos || space < start) break;
    paragraph[space] = '\n';
    start = space + 1;
  }
  return paragraph + '\n';
}

}  // namespace firmwatt
