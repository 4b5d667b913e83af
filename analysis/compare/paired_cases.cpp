#include "analysis/compare/paired_cases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <functional>
#include <nlohmann/json.hpp>

#include "engine/parameters/equipment.hpp"
#include "engine/parameters/suggestion.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/runs/error_target.hpp"
#include "engine/runs/saved_run.hpp"
#include "engine/runs/sharing.hpp"
#include "engine/statistics/estimates.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

std::map<std::string, SplitFigure> split_figures(const CaseResult& found) {
  std::map<std::string, SplitFigure> figures;
  const StudyDescription& study = found.result.value().study();
  const FigureTable& outline = study.outline;
  for_each_estimate(outline, found.result->whole(),
                    [&](const FigureSpec& row, const std::string& name, const Estimate& estimate) {
                      figures[name].whole = estimate;
                      // Nothing is known of what a user's own figures mean.
                      if (study.id != kPaths) figures[name].preference = row.preference;
                    });
  for (const auto& [name, deviations] : found.deviations) figures.at(name).deviations = deviations;
  for (const auto& [name, shifts] : found.shifts) figures.at(name).shifts = shifts;
  for (const AnyResult& half : found.halves.results) {
    for_each_estimate(outline, half.whole(),
                      [&](const FigureSpec&, const std::string& name, const Estimate& estimate) {
                        figures.at(name).halves.push_back(estimate.value.value_or(std::nan("")));
                      });
  }
  return figures;
}

/// Notes the upper limit of each chance, and of each mean that has one.
void note_limits(const Parameters& p, PairedCases::Case& one) {
  using enum Statistic;
  const AnyResult& result = one.found.result.value();
  for_each_estimate(StudyDescription::outline_of(result.study().figures(p)), result.whole(),
                    [&](const FigureSpec& row, const std::string& name, const Estimate&) {
                      const Statistic statistic = row.estimator.statistic;
                      double& most = one.figures.at(name).most;
                      if (statistic == kMean || statistic == kSurvivalTime)
                        most = row.estimator.most;
                      if (statistic == kProbability || statistic == kSurvival ||
                          row.key.ends_with("_probability"))
                        most = 1;
                    });
}

/// The least section that keeps the paths that depend on each other together.
std::uint64_t least_section_of(const Campaign& campaign) {
  if (campaign.size < 2 || campaign.size > kMostComparedCases) {
    throw InputError(
        fmt::format("compare takes from 2 to {} cases, not {}; the first is the baseline",
                    kMostComparedCases, campaign.size));
  }
  const std::uint64_t paths = campaign.parameters(0).paths;
  std::uint64_t least = 1;
  Parameters p;
  for (std::size_t index = 0; index < campaign.size; ++index) {
    try {
      p = settled(campaign.study, campaign.parameters(index));
    } catch (const InputError&) {
      continue;  // The case is refused when it is run.
    }
    if (campaign.target) refuse_target_of_replay(p);
    const SampleDesign design = campaign.study->design(p);
    if (p.paths != paths && !campaign.target && !design.sequence)
      throw InputError(
          phrase("compare runs every case on the same paths; give one --paths for all"));
    least = std::max<std::uint64_t>(least, design.group);
  }
  return least;
}

/// A resumed run to a target goes on with the round that it was in.
std::uint64_t first_round_paths(const ErrorTarget& target, const std::string& checkpoint) {
  std::error_code absent;
  const bool resumes = std::filesystem::is_regular_file(checkpoint, absent) &&
                       std::filesystem::file_size(checkpoint, absent) > 0;
  const std::uint64_t paths =
      resumes ? with_fields({}, SavedRun::load(checkpoint).base).paths : next_check(0);
  return std::min(paths, target.max_paths);
}

/// A plain figure that is the same on both halves of a split does not depend on the paths. The
/// others get no standard error.
std::map<std::string, Estimate> plain_figures(const CaseResult& found) {
  const FigureTable& outline = found.result.value().study().outline;
  std::map<std::string, Estimate> figures = figures_by_name(outline, found.result->whole());
  for (const AnyResult& half : found.halves.results) {
    const std::map<std::string, Estimate> in_half = figures_by_name(outline, half.whole());
    for (auto& [name, figure] : figures) {
      if (!in_half.contains(name) || in_half.at(name).value != figure.value)
        figure.std_error.reset();
    }
  }
  return figures;
}

}  // namespace

PairedCases::PairedCases(const Campaign& campaign,
                         const std::map<std::size_t, StudyRef>& own_studies,
                         std::vector<std::string> metrics, const Execution& execution,
                         RunOptions options)
    : metrics_(std::move(metrics)), target_(campaign.target) {
  if (!own_studies.empty() && !options.checkpoint.empty())
    throw InputError(
        phrase("--checkpoint cannot hold a comparison with functions of your own; leave it out"));
  if (target_) check_target_ranges(*target_);
  Campaign round = campaign;
  round.least_section = least_section_of(campaign);
  round.description = std::string(kComparisonPrefix) + campaign.description;
  round.target.reset();
  std::uint64_t paths = 1;
  const auto with_paths = [&](std::uint64_t index) {
    Parameters p = campaign.parameters(index);
    p.paths = target_ ? paths : std::min(paths, p.paths);
    return p;
  };
  // One path of each case shows a wrong name or a refused baseline before the long run.
  round.parameters = [&](std::uint64_t index) {
    Parameters p = with_paths(index);
    p.refits = 0;
    return p;
  };
  run_round(round, own_studies, {execution.threads, execution.backend, execution.isa}, {});
  round.parameters = with_paths;
  choose_metrics(campaign.study);
  // A checkpoint holds one round of paths, so merge learns from here what the rounds aimed at.
  Json stated = Json::parse(campaign.description.empty() ? "{}" : campaign.description);
  stated["metric"] = metrics_;
  if (target_) stated["target"] = target_json(*target_);
  round.description = std::string(kComparisonPrefix) + stated.dump();
  run_ = {};
  paths = target_ ? first_round_paths(*target_, options.checkpoint) : kMaxPaths;
  kept_.clear();
  while (true) {
    run_round(round, own_studies, execution, options);
    if (!target_) break;
    const double needed = check_target(*target_);
    if (needed == 0 || paths >= target_->max_paths) break;
    // A little more than seems needed, since that is itself an estimate, but never a leap.
    const auto now = static_cast<double>(paths);
    const auto wanted = static_cast<std::uint64_t>(std::clamp(1.1 * needed, 1.25 * now, 8 * now));
    paths = std::min(next_check(wanted), target_->max_paths);
    options.on_resume = {};
  }
  kept_.clear();
  judge();
}

PairedCases::PairedCases(const MergedRun& saved, const Json& stated,
                         std::vector<std::string> metrics, const Execution& execution)
    : cases_(saved.campaign().size), metrics_(std::move(metrics)) {
  try {
    // Release 0.2.0 saved neither.
    if (metrics_.empty()) metrics_ = stated.value("metric", metrics_);
    if (const auto aim = stated.find("target"); aim != stated.end())
      target_ = ErrorTarget{aim->at("error"), aim->at("metric"), aim->at("max_paths")};
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("the comparison's description cannot be read: {}", error.what()));
  }
  run_ = saved.results(execution, std::bind_front(&PairedCases::keep, this)).run;
  pair(saved.campaign());
  choose_metrics(saved.campaign().study);
  if (target_) check_target(*target_);
  judge();
}

void PairedCases::run_round(const Campaign& campaign,
                            const std::map<std::size_t, StudyRef>& own_studies,
                            const Execution& execution, const RunOptions& options) {
  cases_ = std::vector<Case>(campaign.size);
  // A campaign has one study, so each of a user's own gets a campaign to itself.
  std::map<const StudyDescription*, std::vector<std::size_t>> by_study;
  for (std::size_t index = 0; index < campaign.size; ++index) {
    const auto own = own_studies.find(index);
    by_study[&*(own == own_studies.end() ? campaign.study : own->second)].push_back(index);
  }
  for (const auto& entry : by_study) {
    const std::vector<std::size_t>& indices = entry.second;
    Campaign part = campaign;
    part.study = *entry.first;
    part.size = indices.size();
    part.parameters = [&](std::uint64_t i) { return campaign.parameters(indices[i]); };
    part.receiver = [&](std::uint64_t i, const CaseResult& found) { keep(indices[i], found); };
    RunOptions own = options;
    if (target_ && options.checkpoint.empty()) own.kept = &kept_[entry.first];
    if (entry.first->id == kPaths) own.network = nullptr;
    // A checkpoint counts the seconds of the earlier rounds itself.
    const double earlier = options.checkpoint.empty() ? run_.seconds : 0;
    run_ = run_campaign(part, execution, own).run;
    run_.seconds += earlier;
  }
  pair(campaign);
}

void PairedCases::keep(std::size_t index, const CaseResult& found) {
  Case& kept = cases_[index] = {found};
  if (found.result) kept.figures = split_figures(found);
  // Two of them are enough to tell which plain figures depend on the paths.
  std::vector<AnyResult>& halves = kept.found.halves.results;
  if (halves.size() > 2) halves.erase(halves.begin() + 2, halves.end());
}

void PairedCases::pair(const Campaign& campaign) {
  if (!cases_[0].found.result)
    throw InputError("the baseline has no figures: " + cases_[0].found.refusal);
  const Case& baseline = cases_[0];
  for (std::size_t index = 0; index < cases_.size(); ++index) {
    Case& one = cases_[index];
    if (!one.found.result) continue;
    const Parameters p = campaign.parameters(index);
    note_limits(p, one);
    one.needs_record = baseline.needs_record || p.process == Process::kReplay;
    one.has_random_events = baseline.has_random_events || has_random_events(p);
  }
  const auto simulation_of = [&](std::size_t index) {
    const StudyDescription& study = cases_[index].found.result.value().study();
    return std::pair(&study, simulated_parameters(study, campaign.parameters(index)));
  };
  const auto first = simulation_of(0);
  for (std::size_t index = 1; index < cases_.size(); ++index) {
    Case& later = cases_[index];
    if (!later.found.result) continue;
    // Replays of different durations have different starts, and pair up only if those are close.
    const auto [fewer, more] =
        std::minmax(baseline.found.halves.sections, later.found.halves.sections);
    const Splits splits{
        fewer, more > fewer + 1 ? std::span<const std::uint64_t>() : baseline.found.halves.paths};
    const auto simulation = simulation_of(index);
    const bool same_tallies = simulation == first;
    const auto is_same_figure = [&](const std::string& name) {
      const Study study = first.first->id;
      return simulation.first == first.first && simulation.second && first.second &&
             deciding_parameters(study, *first.second, name) ==
                 deciding_parameters(study, *simulation.second, name);
    };
    for (const auto& [name, figure] : later.figures) {
      const auto base = baseline.figures.find(name);
      if (base == baseline.figures.end()) continue;
      const bool is_same =
          same_tallies || (figure.whole.value == base->second.whole.value && is_same_figure(name));
      later.differences[name] = difference_of(figure, base->second, splits, is_same);
      add_total_interval(later.differences[name], figure, base->second);
      keep_within_limits(later.differences[name], figure, base->second);
    }
  }
}

void PairedCases::choose_metrics(StudyRef study) {
  std::vector<std::string> shared;
  for (const auto& figure : cases_[0].figures) {
    const auto has_it = [&](const Case& later) { return later.differences.contains(figure.first); };
    if (std::ranges::any_of(cases_, has_it)) shared.push_back(figure.first);
  }
  if (shared.empty()) {
    const std::string& refusal = cases_.at(1).found.refusal;
    throw InputError(
        refusal.empty()
            ? "no case has a figure in common with the baseline; name your function's figures alike"
            : "the second case has no figures: " + refusal);
  }
  const auto check = [&](const std::string& flag, std::string& name) {
    // A JSON path may be written with dots.
    if (std::ranges::count(shared, name) == 0) std::ranges::replace(name, '.', '_');
    if (std::ranges::count(shared, name) > 0) return;
    throw InputError(
        fmt::format("{}: '{}' is not an estimate that the baseline shares with another case{}",
                    flag, name, suggestion(name, shared)));
  };
  for (std::string& metric : metrics_) check(phrase("--metric"), metric);
  if (metrics_.empty() && target_ && !target_->metric.empty()) {
    check(phrase("--target-metric"), target_->metric);
    metrics_ = {target_->metric};
  }
  if (metrics_.empty()) {
    metrics_ = study->compared.empty() ? study->headline : study->compared;
    std::erase_if(metrics_,
                  [&](const std::string& name) { return std::ranges::count(shared, name) == 0; });
  }
  if (metrics_.empty()) {
    std::ranges::copy_if(shared, std::back_inserter(metrics_),
                         [](const std::string& name) { return name.ends_with("_mean"); });
  }
  if (!target_) return;
  if (target_->metric.empty()) target_->metric = metrics_.at(0);
  check(phrase("--target-metric"), target_->metric);
}

double PairedCases::check_target(const ErrorTarget& target) {
  double needed = 0;
  for (Case& one : cases_) {
    if (one.found.result) one.found.target_reached = true;
    const auto found = one.differences.find(target.metric);
    if (found == one.differences.end() || is_reached(target, found->second.estimate)) continue;
    one.found.target_reached = false;
    needed = std::max(needed, paths_needed(target, found->second.estimate, paths()));
  }
  return needed;
}

void PairedCases::judge() {
  for (const Case& one : cases_) {
    for (const std::string& metric : metrics_) comparisons_ += one.differences.count(metric);
  }
  for (Case& one : cases_) {
    for (const std::string& metric : metrics_) {
      const auto found = one.differences.find(metric);
      if (found == one.differences.end()) continue;
      // A built-in study knows which way its figures are better.
      const Case& judging = one.found.result.value().study().id == kPaths ? cases_[0] : one;
      one.verdicts[metric] =
          verdict_on(found->second, judging.figures.at(metric).preference, comparisons_, paths());
    }
  }
}

bool PairedCases::allows_for_record() const {
  return std::ranges::any_of(cases_, [](const Case& one) { return !one.found.shifts.empty(); });
}

Json PairedCases::json(std::size_t index) const {
  const Case& later = cases_[index];
  if (index == 0 || !later.found.result) return Json::object();
  std::map<std::string, Estimate> values;
  for (const auto& [name, difference] : later.differences) values[name] = difference.estimate;
  const std::map<std::string, Estimate> base = plain_figures(cases_[0].found);
  for (const auto& [name, own] : plain_figures(later.found)) {
    if (later.figures.contains(name) || !base.contains(name) || !own.value) continue;
    const double value = *own.value - base.at(name).value.value_or(0);
    const bool is_exact = own.std_error && base.at(name).std_error;
    values[name] = is_exact ? certain(value) : Estimate{value};
  }
  const AnyResult& result = *later.found.result;
  Json difference = results_json(result.study().outline, result.whole(), values);
  Json verdicts = Json::object();
  for (const std::string& metric : metrics_) {
    const auto found = later.verdicts.find(metric);
    if (found == later.verdicts.end()) continue;
    const std::optional<double>& needed = found->second.paths_needed;
    verdicts[metric] = {{"word", found->second.word},
                        {"paths_needed", needed ? Json(*needed) : Json()}};
  }
  return {{"difference", std::move(difference)}, {"verdict", std::move(verdicts)}};
}

}  // namespace firmwatt
