#include "commands/files/file_checks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

#include "commands/files/destination.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

/// Whether both paths lead to one place, which need not exist yet. An empty path leads nowhere.
bool is_same_place(const std::string& path, const std::string& other) {
  const auto place = [](const std::string& name) {
    std::error_code unknown;
    const auto resolved =
        std::filesystem::weakly_canonical(std::filesystem::absolute(name), unknown);
    return unknown ? name : resolved.string();
  };
  return !path.empty() && !other.empty() && place(path) == place(other);
}

/// The tables, series, shards and reports that the command reads.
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

void protect_input(const std::string& input, const Request& request, bool may_be_output = false) {
  for (const Flag* flag : request.flags) {
    if (!flag->is_output || !flag->given() || (may_be_output && flag == &request.common.output))
      continue;
    if (is_same_file(input, flag->texts()[0])) {
      throw InputError(
          fmt::format("{} would overwrite {}, which this command reads; give another file",
                      flag_of(flag->name), input));
    }
  }
}

/// A new JSON result may take the place of the one that it repeats, as it is such a config too.
void protect_config(const std::string& path, bool is_own_result, const Request& request) {
  const bool renews = is_own_result && request.format == "json" && !request.run.shard &&
                      is_same_file(path, request.output);
  protect_input(path, request, renews);
  if (renews && !request.views.dry_run)
    note(request, fmt::format("the new result will overwrite {}, which --config reads", path));
}

void check_side_file(const Request& request, const OutputFlag& side,
                     std::initializer_list<std::string_view> extensions) {
  const std::optional<std::string> path = side.get();
  if (!path || *path == kInMemory) return;
  const std::string flag = flag_of(side.name);
  if (std::ranges::none_of(extensions,
                           [&](std::string_view end) { return fold_name(*path).ends_with(end); })) {
    throw InputError(fmt::format("{}: '{}' cannot be used; give a name that ends in {}", flag,
                                 *path, fmt::join(extensions, " or ")));
  }
  for (const OutputFlag* other : {&request.common.output, &request.run.checkpoint}) {
    if (is_same_place(*path, **other))
      throw InputError(
          fmt::format("{} and {} name the same file; give two", flag, flag_of(other->name)));
  }
  if (request.views.trace)
    throw InputError(fmt::format("--trace prints one path; leave out {}", flag));
  const Destination trial(*path, flag);
  if (request.run.shard)
    warn(request, fmt::format("a shard draws nothing; give {} to merge", flag));
}

}  // namespace

void check_files(const Request& request, const std::string& config_study) {
  for (const std::string& input : data_files(request)) protect_input(input, request);
  if (const auto path = request.common.config.get())
    protect_config(*path, config_study == request.command->name, request);
  if (const auto path = request.run.checkpoint.get();
      path && is_same_place(*path, request.output)) {
    throw InputError(
        fmt::format("--output would overwrite the checkpoint '{}'; give each its own file", *path));
  }
  check_side_file(request, request.views.report, {".html"});
  check_side_file(request, request.views.plot, {".svg"});
  if (request.views.per_path && (request.run.shard || request.views.trace))
    throw InputError("--per-path needs the whole run; leave out --shard and --trace");
  check_side_file(request, request.views.per_path, {".npy", ".csv"});
}

}  // namespace firmwatt
