#include "commands/request.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "commands/files/file_checks.hpp"
#include "commands/files/typed_command.hpp"
#include "commands/flags/bootstrap_flags.hpp"
#include "commands/flags/plant_flags.hpp"
#include "commands/flags/policy_flags.hpp"
#include "commands/flags/refit_flags.hpp"
#include "commands/flags/site_flags.hpp"
#include "commands/flags/uncertain_flag.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/parameters/suggestion.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/errors.hpp"
#include "io/config/config.hpp"

namespace firmwatt {
namespace {

/// The checks of these options have scenarios of their own.
bool takes_stress(const Command& command) { return command.name != "validate"; }

bool takes_series(const Command& command) {
  return takes_stress(command) &&
         ((command.studies & kGeneration) != 0 || carries_load(command.studies));
}

bool takes_plants(const Command& command) {
  return takes_stress(command) && (command.studies & (kGeneration | kAllocate)) != 0;
}

/// Those by which the commands of these studies read measured series.
void take_series_flags(Request& r, unsigned studies) {
  r.take(r.source.series, r.model.start,
         r.reading.scale.about("Multiply the generation by this, which resizes the plant; -1 if it "
                               "is logged as negative"));
  if ((studies & kGeneration) != 0) r.take(r.model.floor, r.model.uncertain);
  r.take(r.plant);
  if (carries_load(studies)) r.take(r.load, r.source.charge_column, r.source.charge_unit);
  r.take(r.reading, r.file);
  // The config of a site's model gives the site's clock by the load's zone.
  r.take(r.load_reading.timezone);
  if (carries_load(studies)) r.take(r.load_reading);
}

/// The keys that some command knows, sorted.
std::vector<std::string> config_keys() {
  std::set<std::string> known;
  for (const Command& command : all_commands()) {
    for (const FlagSpec& flag : described_flags(Request(command))) known.insert(flag.name);
  }
  known.erase("config");
  return {known.begin(), known.end()};
}

std::string choose_format(const Command& command, const Request& request) {
  const auto offered = [&](const std::string& format) {
    return std::ranges::count(command.formats, format) > 0;
  };
  if (const auto format = request.common.format.get()) {
    if (offered(*format)) return *format;
    throw InputError(phrase("--format: {} cannot be used; give one of {}", quote_cell(*format),
                            fmt::join(command.formats, ", ")));
  }
  std::string extension = std::filesystem::path(request.output).extension().string();
  if (extension.empty() || command.formats.size() == 1) return command.formats.front();
  std::ranges::transform(extension, extension.begin(),
                         [](unsigned char c) { return std::tolower(c); });
  std::string format = extension == ".txt" ? "text" : extension.substr(1);
  const bool is_shard = request.run.shard.given();
  if (is_shard && offered(format)) {
    throw InputError(
        phrase("--output: a shard is not {}, but input for merge; name it NAME.shard", format));
  }
  if (is_shard) return command.formats.front();
  if (offered(format)) return format;
  throw InputError(
      phrase("--output: the extension of '{}' names no format; change it, or give --format {}",
             request.output, fmt::join(command.formats, "|")));
}

}  // namespace

/// Stores values by their names, which nothing after it needs.
class RequestReader {
 public:
  explicit RequestReader(Request& request) : request_(&request) {}

  /// One config can serve several commands, so a key is wrong only if none of them knows it.
  void apply(const Config& config, const std::filesystem::path& path) {
    const std::vector<std::string> known = config_keys();
    for (const ConfigEntry& entry : config.entries) {
      if (!std::ranges::binary_search(known, entry.key))
        throw InputError(entry.source + " is not a known key" + suggestion(entry.key, known));
      apply(entry, Origin::kConfig, path.parent_path());
    }
  }

  void apply(const std::string& name, const Value& value) {
    const Setting* setting = setting_named(name);
    if (std::holds_alternative<std::string>(value) || setting == nullptr)
      return apply({name, {value_text(value)}, true, spelt(name)}, Origin::kTyped);
    assign_value(*setting, value, spelt(name));
    request_->origins_[place_of(*setting)] = Origin::kTyped;
  }

  /// An entry that the command has no use for is ignored. Files are looked for from `folder`.
  void apply(const ConfigEntry& entry, Origin origin, const std::filesystem::path& folder = {}) {
    const Setting* setting = setting_named(entry.key);
    const auto flag = std::ranges::find(request_->flags, entry.key, &Flag::name);
    if (flag != request_->flags.end() &&
        ((*flag)->repeatable || entry.is_text || setting == nullptr)) {
      std::vector<std::string> items = with_items_apart(entry).items;
      if (!(*flag)->repeatable && (items.size() != 1 || items[0].empty()))
        throw InputError(entry.source + " needs one value");
      if ((*flag)->placeholder == "FILE") {
        for (std::string& item : items) item = (folder / item).string();
      }
      return (*flag)->set(std::move(items), origin, entry.source);
    }
    if (setting == nullptr) return;
    request_->origins_[place_of(*setting)] = origin;
    // The config of a backtest names its study under this key.
    if (place_of(*setting) == &request_->parameters.policy && origin == Origin::kConfig &&
        entry.items.size() == 1 && study_named(entry.items[0]) != nullptr)
      return;
    if (entry.is_text || entry.is_joined) {
      assign_typed(*setting, entry.items[0], entry.source);
    } else {
      assign(*setting, entry.items, entry.source);
    }
  }

 private:
  [[nodiscard]] const Setting* setting_named(const std::string& name) const {
    const auto found = std::ranges::find(request_->settings, name, &Setting::name);
    return found == request_->settings.end() ? nullptr : &*found;
  }

  Request* request_;
};

Request::Request(const Command& asked)
    : command(&asked),
      studies(asked.studies),
      parameters(asked.defaults),
      settings(settings_of(parameters)) {
  for (Setting& setting : settings_of(execution)) settings.push_back(std::move(setting));
  std::erase_if(settings, [&](const Setting& one) { return (one.studies & asked.studies) == 0; });
  common.format.placeholder = fmt::to_string(fmt::join(asked.formats, "|"));
  asked.declare(*this);
  if (takes_series(asked)) take_series_flags(*this, asked.studies);
  if (takes_stress(asked) && (asked.studies & kHedge) != 0) take(tables.holdings);
  if (takes_series(asked) && carries_load(asked.studies))
    take(tables.durations, views.embed_record);
  if (takes_plants(asked)) take_plant_flags(*this, asked.studies);
  take(common);
}

Request::Request(const Arguments& arguments, Listener hearer) : Request(*arguments.command) {
  listener = std::move(hearer);
  words = arguments.words;
  frames = arguments.frames;
  functions = arguments.functions;
  typed_command = shell_command(arguments, *this);
  RequestReader reader(*this);
  Config config;
  if (const auto path = arguments.flags.find(common.config.name); path != arguments.flags.end()) {
    config = read_config(value_text(path->second));
    reader.apply(config, value_text(path->second));
    make_overridden_certain(config, arguments, parameters);
  }
  for (const auto& [name, value] : arguments.flags) reader.apply(name, value);
  for (const auto& [name, values] : arguments.repeated)
    reader.apply({name, values, true, spelt(name)}, Origin::kTyped);
  output = *common.output;
  format = choose_format(*command, *this);
  quiet = *common.quiet;
  for (const std::string& warning : arguments.warnings) warn(*this, warning);
  // The series is not read, but the command can then say which process it leaves out.
  if (!takes_stress(*command) && !given(&Parameters::process) &&
      std::ranges::count(config.entries, source.series.name, &ConfigEntry::key) > 0)
    parameters.process = Process::kBootstrap;
  config.entries.clear();  // They may be as large as a covariance, and are no longer needed.
  if (config.guessed_encoding) {
    warn(*this,
         *common.config +
             " is not Unicode and was read as Windows-1252; if names look wrong, save it as UTF-8");
  }
  check_files(*this, config.study);
  watch.on_open = [this](const std::string& path) { protect_input(*this, path); };
  const Watching watching(watch);
  const StudyDescription* named = study_named(words.empty() ? *cases.study : words[0]);
  if (named != nullptr && studies == kEveryStudy) studies = named->id;
  if (functions.contains(kEveryCase)) studies = kPaths;
  command->prepare(*this);
  if (takes_plants(*command) && (studies & (kGeneration | kAllocate)) != 0) load_plants(*this);
  if (!takes_series(*command)) return;
  if ((studies & kHedge) != 0) load_holdings(*this, parameters);
  if ((tables.holdings.given() || given(&Parameters::holding_units)) && !given(&Parameters::policy))
    parameters.policy = Policy::kTable;
  if (plant.column.typed() && !source.series.given())
    throw InputError(phrase("--column names a column of a measured file; give that with --series"));
  if (!load_site(*this)) load_bootstrap_series(*this);
  if ((studies & kGeneration) != 0) load_uncertainty(*this);
  warn_of_missing_refits(*this, config.is_of_fit);
}

Origin Request::origin(const Setting& setting) const {
  const auto found = origins_.find(place_of(setting));
  return found == origins_.end() ? Origin::kDefault : found->second;
}

void Request::take_one(Flag& flag) {
  if (std::ranges::count(flags, flag.name, &Flag::name) == 0) flags.push_back(&flag);
}

void Request::take_one(FlagGroup& group) {
  for (Flag* flag : group.members) take_one(*flag);
}

bool is_offered(const Request& request, const Setting& setting) {
  return (setting.studies & kStress) == 0 || takes_stress(*request.command);
}

std::vector<FlagSpec> described_flags(const Request& request) {
  std::vector<FlagSpec> described;
  for (const Setting& setting : request.settings) {
    if (std::ranges::count(request.flags, setting.name, &Flag::name) == 0 &&
        is_offered(request, setting))
      described.push_back(describe_setting(setting, request.command->studies));
  }
  for (const FlagSpec* flag : request.flags) described.push_back(*flag);
  return described;
}

}  // namespace firmwatt
