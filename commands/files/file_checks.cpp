#include "commands/files/file_checks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <span>

#include "commands/files/destination.hpp"
#include "engine/files/links.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

/// Whether both paths lead to one place, which need not exist yet.
bool is_same_place(const std::string& path, const std::string& other) {
  const auto place = [](const std::string& name) {
    std::error_code unknown;
    std::filesystem::path resolved = std::filesystem::absolute(name);
    // A link to a file that is still to be made has no canonical path.
    if (std::filesystem::status(name, unknown).type() == std::filesystem::file_type::not_found)
      resolved = link_target(resolved);
    resolved = std::filesystem::weakly_canonical(resolved, unknown);
    return unknown ? name : resolved.string();
  };
  return place(path) == place(other);
}

/// The flags that were given a file to write.
std::vector<const Flag*> output_flags(const Request& request) {
  std::vector<const Flag*> outputs;
  for (const Flag* flag : request.flags) {
    if (flag->is_output && flag->given() && flag->texts()[0] != kInMemory) outputs.push_back(flag);
  }
  return outputs;
}

/// The files that are named as input. They are protected even if the command then reads none.
std::vector<std::string> data_files(const Request& request) {
  std::vector<std::string> files = request.words;
  if (!files.empty() && request.command->words != "FILE")
    files.erase(files.begin());  // It names a study.
  for (const Flag* flag : request.flags) {
    if (flag->placeholder == "FILE" && flag != &request.common.config && !flag->is_output)
      files.insert(files.end(), flag->texts().begin(), flag->texts().end());
  }
  return files;
}

bool is_same_file(const std::string& input, const std::string& other) {
  std::error_code absent;
  return std::filesystem::is_regular_file(input, absent) &&
         std::filesystem::equivalent(input, other, absent);
}

void refuse_overwriting(const std::string& input, const std::string& written,
                        std::string_view flag) {
  if (!is_same_file(input, written)) return;
  throw InputError(fmt::format("{} would overwrite {}, which this command reads; give another file",
                               spelt(flag), input));
}

/// A new JSON result may take the place of the one that it repeats, as it is such a config too.
void check_config(const std::string& path, bool is_own_result, const Request& request) {
  const bool renews = is_own_result && request.format == "json" && !request.run.shard.given() &&
                      is_same_file(path, request.output);
  for (const Flag* flag : output_flags(request)) {
    if (!renews || flag != &request.common.output)
      refuse_overwriting(path, flag->texts()[0], flag->name);
  }
  if (renews && !request.views.dry_run)
    note(request, phrase("the new result will overwrite {}, which --config reads", path));
}

void check_side_file(const Request& request, const OutputFlag& side,
                     std::initializer_list<std::string_view> extensions) {
  const std::optional<std::string> path = side.get();
  if (!path || *path == kInMemory) return;
  const std::string flag = spelt(side.name);
  if (std::ranges::none_of(extensions,
                           [&](std::string_view end) { return fold_name(*path).ends_with(end); })) {
    throw InputError(fmt::format("{}: '{}' cannot be used; give a name that ends in {}", flag,
                                 *path, fmt::join(extensions, " or ")));
  }
  if (request.views.trace) throw InputError(phrase("--trace prints one path; leave out {}", flag));
  const Destination trial(*path, flag);
  if (request.run.shard.given())
    warn(request, fmt::format("{0} has no effect on a shard; give {0} to merge", flag));
}

}  // namespace

void protect_input(const Request& request, const std::string& input) {
  for (const Flag* flag : output_flags(request))
    refuse_overwriting(input, flag->texts()[0], flag->name);
}

void protect_config(const Request& request, const std::string& written) {
  refuse_overwriting(*request.common.config, written, request.common.output.name);
}

void check_files(const Request& request, const std::string& config_study) {
  for (const std::string& input : data_files(request)) protect_input(request, input);
  if (const auto path = request.common.config.get())
    check_config(*path, config_study == request.command->name, request);
  const std::vector<const Flag*> outputs = output_flags(request);
  for (auto flag = outputs.begin(); flag != outputs.end(); ++flag) {
    for (const Flag* other : std::span(outputs.begin(), flag)) {
      if (!is_same_place((*flag)->texts()[0], other->texts()[0])) continue;
      throw InputError(fmt::format("{} and {} name the same file; give two", spelt(other->name),
                                   spelt((*flag)->name)));
    }
  }
  check_side_file(request, request.views.report, {".html"});
  check_side_file(request, request.views.plot, {".svg"});
  if (request.views.per_path && (request.run.shard.given() || request.views.trace))
    throw InputError(phrase("--per-path needs the whole run; leave out --shard and --trace"));
  check_side_file(request, request.views.per_path, {".npy", ".csv"});
}

}  // namespace firmwatt
