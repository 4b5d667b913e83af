#include "engine/runs/job.hpp"

#include <algorithm>

#include "engine/parameters/fields.hpp"
#include "engine/processes/refits.hpp"
#include "engine/runs/error_target.hpp"

namespace firmwatt {
namespace {

HalfSamples half_samples(const Plan& plan, const Tallied& tallied, std::span<const Tally> whole) {
  if (tallied.sections.paths_each() == 0 || whole.empty() || plan.simulation.design.sequence)
    return {};
  Sections sections = tallied.sections;
  if (!tallied.tail.empty() && sections.paths_each() >= kBlockPaths)
    sections.add(tallied.end() - 1, tallied.tail);
  HalfSamples halves{sections.count()};
  sections.for_each_half(whole, [&](std::span<const Tally> half) {
    halves.results.push_back(plan.summarise(half));
    halves.paths.push_back(half[0].count());
  });
  return halves;
}

}  // namespace

Job::Job(std::uint64_t case_index, StudyRef study, Parameters case_parameters,
         kernels::Target kernel_target, std::uint64_t least_section)
    : index(case_index),
      parameters(std::move(case_parameters)),
      steps(study->steps_per_path(parameters)),
      section_size(
          section_paths(parameters.paths, study->design(parameters).sequence ? 0 : least_section)),
      is_compared_(least_section > 0),
      study_(study),
      kernel_target_(kernel_target) {}

const Plan& Job::plan() {
  const std::lock_guard lock(mutex_);
  try {
    if (!plan_ && refusal_.empty()) {
      check_ranges(study_, parameters, {});
      // Refits that cannot be read are refused before the run, not after it.
      if ((study_ & kEveryStudy) != 0) refit_count(parameters);
      plan_ = study_->plan(parameters, kernel_target_);
    }
  } catch (const InputError& error) {
    refusal_ = error.what();
  }
  if (!plan_) throw InputError(refusal_);
  return *plan_;
}

const std::vector<double>& Job::centres() {
  // Like the block size, this is part of the results.
  constexpr std::size_t kPilotPaths = 16;
  constexpr std::size_t kStride = kernels::padded(kPilotPaths);
  const Simulation& simulation = plan().simulation;
  const std::lock_guard lock(mutex_);
  if (!centres_.empty()) return centres_;
  std::vector<double> columns(simulation.columns.size() * kStride);
  std::vector<std::byte> scratch(simulation.scratch_bytes);
  simulation.evaluate({parameters.seed, 0, kPilotPaths}, {columns.data(), kStride}, scratch.data());
  for (std::size_t figure = 0; figure < simulation.columns.size(); ++figure) {
    const std::span values = std::span(columns).subspan(figure * kStride, kPilotPaths);
    std::ranges::sort(values);
    centres_.push_back(values[kPilotPaths / 2]);
  }
  return centres_;
}

std::vector<Tally> Job::empty_tallies() {
  std::vector<Tally> tallies;
  const std::vector<double>& about = centres();
  tallies.reserve(about.size());
  for (const TallySpec& spec : plan().simulation.columns)
    tallies.emplace_back(spec, about[tallies.size()]);
  return tallies;
}

const std::string& Job::paths_identity() {
  std::call_once(identified_, [this] {
    Fields fields = fields_of(kPaths, parameters);
    fields.erase("paths");
    ByteWriter out;
    // The kernels hold power in units of the demand.
    out.real(parameters.demand);
    write_fields(fields, out);
    paths_identity_ = std::move(out.bytes);
  });
  return paths_identity_;
}

void Job::restore(std::vector<Tally>& tallies) {
  // A sequence has few paths. Of a long run that lacks its bins, these first ones stand for all.
  constexpr std::uint64_t kMostRunAgain = 1 << 17;
  const Simulation& simulation = plan().simulation;
  std::uint64_t paths = tallies[0].count();
  if (!simulation.design.sequence) paths = std::min(paths, kMostRunAgain);
  std::vector<Tally> again = empty_tallies();
  std::vector<double> block(again.size() * kBlockPaths);
  std::vector<std::byte> scratch(simulation.scratch_bytes);
  for (std::uint64_t first = 0; first < paths; first += kBlockPaths) {
    const std::size_t count = std::min(kBlockPaths, paths - first);
    simulation.evaluate({parameters.seed, first, count}, {block.data(), kBlockPaths},
                        scratch.data());
    simulation.tally(block, first, count, again);
  }
  for (std::size_t i = 0; i < again.size(); ++i) tallies[i].take_by_design(std::move(again[i]));
}

CaseResult Job::conclude(const Tallied& tallied, const std::optional<ErrorTarget>& target) {
  try {
    const Plan& planned = plan();
    const Simulation& simulation = planned.simulation;
    const SampleDesign& design = simulation.design;
    const bool as_they_are = tallied.tail.empty() && !design.sequence && design.binnings.empty();
    std::vector<Tally> total = as_they_are ? std::vector<Tally>() : tallied.total();
    const std::vector<Tally>& tallies = as_they_are ? tallied.blocks : total;
    ByteReader::require(parameters.paths == 0
                            ? tallies.empty()
                            : std::ranges::equal(simulation.columns, tallies, &TallySpec::is_like,
                                                 {}, &Tally::spec));
    for (std::size_t i = 0; i < total.size(); ++i) {
      const bool is_binned = simulation.columns[i].usual && !design.binnings.empty();
      if (!(design.sequence || is_binned) || !total[i].lacks(design)) continue;
      restore(total);
      break;
    }
    AnyResult result = planned.summarise(tallies);
    std::optional<bool> reached;
    if (target) reached = is_reached(*target, target_figure(*target, result));
    CaseResult found{
        std::move(result), {}, tallied.paths(), reached, half_samples(planned, tallied, tallies)};
    if (is_compared_ && (design.sequence || !design.binnings.empty()))
      found.deviations = planned.deviations(tallies);
    return found;
  } catch (const MalformedBytes&) {
    throw;
  } catch (const InputError& error) {
    return {.refusal = error.what()};
  }
}

Parameters case_parameters(const Campaign& campaign, std::uint64_t index) {
  Parameters parameters = settled(campaign.study, campaign.parameters(index));
  if (!campaign.target) return parameters;
  refuse_target_of_replay(parameters);
  parameters.paths = campaign.target->max_paths;
  return parameters;
}

}  // namespace firmwatt
