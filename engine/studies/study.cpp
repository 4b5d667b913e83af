// The one list of the studies.
#include "engine/studies/study.hpp"

#include <algorithm>

#include "engine/processes/site/opening.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

// Each is defined in its own folder.
// NOLINTBEGIN(readability-redundant-declaration): only a unity build has seen them before.
StudyDescription describe_hedge();
StudyDescription describe_reserve();
StudyDescription describe_allocate();
StudyDescription describe_outage();
// NOLINTEND(readability-redundant-declaration)

namespace {

constexpr std::array kStudyList{describe_hedge, describe_reserve, describe_allocate,
                                describe_outage};
static_assert(kEveryStudy == (1U << kStudyList.size()) - 1,
              "each Study needs an entry in the list");

/// Bare paths, which is all that this program knows of a saved run of a user's own evaluator.
StudyDescription describe_paths() {
  return {kPaths,
          "paths",
          "",
          {},
          &typeid(void),
          [](const Parameters&) { return FigureTable(); },
          [](const Parameters&, kernels::Target) -> Plan {
            throw InputError(
                "it holds a run of a C++ Evaluator; only that program can give its results");
          }};
}

template <typename Matches>
const StudyDescription* find_study(Matches matches) {
  const auto found = std::ranges::find_if(all_studies(), matches);
  return found == all_studies().end() ? nullptr : *found;
}

}  // namespace

const std::vector<const StudyDescription*>& all_studies() {
  // Never destroyed, as a thread may run a study while the program exits.
  static const auto* const kStudies = [] {
    auto* studies = new std::vector<const StudyDescription*>;
    for (const auto describe : kStudyList) studies->push_back(new StudyDescription(describe()));
    return studies;
  }();
  return *kStudies;
}

const StudyDescription* study_named(std::string_view name) {
  return find_study([&](const StudyDescription* study) { return study->name == name; });
}

std::string study_names(std::string_view separator, bool (*passes)(const StudyDescription&)) {
  std::string names;
  for (const StudyDescription* study : all_studies()) {
    if (passes != nullptr && !passes(*study)) continue;
    if (!names.empty()) names += separator;
    names += study->name;
  }
  return names;
}

Parameters settled(StudyRef study, Parameters parameters) {
  if ((study & kGeneration) != 0 && parameters.process == Process::kSite) {
    check_ranges(study, parameters, {});
    parameters.p0 = site_opening(SiteModel::decode(parameters.site_model), parameters).power;
  }
  return study->settle(std::move(parameters));
}

bool takes_setting(Study study, std::string_view name) {
  return (default_setting(name)->studies & study) != 0;
}

bool carries_load(unsigned studies) {
  return takes_setting(static_cast<Study>(studies), "load_scale");
}

std::string load_study_names() {
  return study_names(" or ", [](const StudyDescription& study) { return carries_load(study.id); });
}

StudyRef::StudyRef(Study id)
    : study_(find_study([&](const StudyDescription* study) { return study->id == id; })) {
  static const auto* const kBarePaths = new StudyDescription(describe_paths());
  if (study_ == nullptr) study_ = kBarePaths;
}

const StudyDescription& AnyResult::study_giving(const std::type_info& type) {
  const auto* found =
      find_study([&](const StudyDescription* study) { return *study->result_type == type; });
  if (found == nullptr) throw std::logic_error("no listed study gives this type of result");
  return *found;
}

FigureTable StudyDescription::outline_of(FigureTable table) {
  for (FigureSpec& figure : table) {
    figure.applies = true;
    figure.parts = outline_of(std::move(figure.parts));
  }
  return table;
}

}  // namespace firmwatt
