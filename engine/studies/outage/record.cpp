#include "engine/studies/outage/record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

double checked_record_step(const Parameters& p) {
  const std::size_t rows = p.record_generation.size();
  if (rows == 0) {
    throw InputError(
        phrase("outage needs measured generation; give --series and --column, or a --config from "
               "fit --process site"));
  }
  if (!p.record_step)
    throw InputError(phrase("--record-step: a record needs the time that a row holds for"));
  for (const std::vector<double>* other : {&p.record_load, &p.record_charge}) {
    if (other->empty() || other->size() == rows) continue;
    throw InputError(fmt::format(
        "the record has {} rows of generation and {} of its load or charge; give as many of each",
        rows, other->size()));
  }
  return *p.record_step;
}

}  // namespace

std::size_t outage_steps(const Parameters& p, double step_hours) {
  // The result has a point of its survival curve for each step.
  constexpr double kMostOutageSteps = 1e6;
  const double exact = p.duration / step_hours;
  const double whole = std::max(std::round(exact), 1.0);
  if (whole > kMostOutageSteps) {
    throw InputError(phrase(
        "--duration: {:g} h is {:.0f} steps, and the limit is {}; shorten it, or average the rows "
        "with --step",
        p.duration, whole, kMostOutageSteps));
  }
  if (std::abs(exact - whole) > 1e-3 + 1e-6 * whole) {
    throw InputError(phrase(
        "--duration: {:g} h is not a whole number of steps of {:g} h; give one such as {:.10g}",
        p.duration, step_hours, whole * step_hours));
  }
  return static_cast<std::size_t>(whole);
}

RecordStarts::RecordStarts(const Parameters& p) : step_hours_(checked_record_step(p)) {
  read_breaks(p);
  const double hours = static_cast<double>(span_) * step_hours_;
  if (p.duration > hours + step_hours_ / 2) {
    throw InputError(phrase(
        "--duration: {:g} h is past the record, which is {:g} h long; give a shorter duration or a "
        "longer record",
        p.duration, hours));
  }
  steps_ = outage_steps(p, step_hours_);
  find_runs(p);
  left_out_ = span_ - (p.wrap ? 0 : steps_ - 1) - count_;
}

void RecordStarts::read_breaks(const Parameters& p) {
  const std::vector<double>& given = p.record_breaks;
  span_ = p.record_generation.size();
  const auto rows = static_cast<double>(span_);
  for (std::size_t i = 0; i < given.size(); i += 3) {
    const auto is_count = [&](std::size_t at) {
      return given[at] >= 0 && given[at] == std::floor(given[at]);
    };
    if (i + 3 > given.size() || !is_count(i) || !is_count(i + 2) || given[i] > rows ||
        (i == 0 ? given[i] != 0 : given[i] <= given[i - 3])) {
      throw InputError(phrase(
          "--record-breaks: give a row, its clock and the steps missing before it, for rows that "
          "rise from 0"));
    }
    breaks_.push_back({static_cast<std::size_t>(given[i]), given[i + 1],
                       static_cast<std::uint64_t>(given[i + 2])});
    span_ += breaks_.back().missing;
  }
  if (breaks_.empty()) breaks_.push_back({0, 0, 0});
}

void RecordStarts::find_runs(const Parameters& p) {
  const std::size_t rows = p.record_generation.size();
  std::vector<std::size_t> borders{0};
  for (const Break& at : breaks_) {
    if (at.missing > 0 && at.row > 0) borders.push_back(at.row);
  }
  const bool joins = p.wrap && breaks_[0].missing == 0 && borders.back() < rows;
  if (borders.back() < rows) borders.push_back(rows);
  std::size_t longest = 0;
  for (std::size_t i = 1; i < borders.size(); ++i) {
    const std::size_t own = borders[i] - borders[i - 1];
    const std::size_t unbroken = own + (joins && borders[i] == rows ? borders[1] : 0);
    longest = std::max(longest, unbroken);
    if (unbroken < steps_) continue;
    first_paths_.push_back(count_);
    runs_.push_back({borders[i - 1], std::min(own, unbroken - steps_ + 1)});
    count_ += runs_.back().count;
  }
  if (count_ > 0) return;
  throw InputError(phrase(
      "--duration: the record runs for at most {:g} h without a gap, so it holds no outage of {:g} "
      "h; shorten it, give --gaps zero if the logger stops at night, or give --process site, which "
      "allows gaps",
      static_cast<double>(longest) * step_hours_, p.duration));
}

RecordStarts::Run RecordStarts::run_from(std::uint64_t path) const {
  path = std::min(path, count_ - 1);
  const std::size_t index = std::ranges::upper_bound(first_paths_, path) - first_paths_.begin() - 1;
  const std::uint64_t within = path - first_paths_[index];
  return {runs_[index].row + within, runs_[index].count - within};
}

double RecordStarts::clock_of(std::size_t row) const {
  const Break& last = *std::prev(std::ranges::upper_bound(breaks_, row, {}, &Break::row));
  return last.clock + static_cast<double>(row - last.row) * step_hours_ * 3600;
}

void RecordStarts::write_hours(std::size_t row, std::span<double> hours) const {
  auto next = std::ranges::upper_bound(breaks_, row, {}, &Break::row);
  for (double& hour : hours) {
    if (next != breaks_.end() && next->row == row) ++next;
    hour = (next[-1].clock + static_cast<double>(row++ - next[-1].row) * step_hours_ * 3600) / 3600;
  }
}

}  // namespace firmwatt
