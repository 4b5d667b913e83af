#include "cli/output/side_files.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "cli/output/capture.hpp"
#include "cli/output/destination.hpp"
#include "cli/output/messages.hpp"
#include "engine/table/cells.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

void check_side_file(const Request& request, const std::string& name, std::string_view extension) {
  const std::optional<std::string> path = request.extra(name);
  if (!path) return;
  const std::string flag = flag_of(name);
  if (!fold_name(*path).ends_with(extension)) {
    throw InputError(fmt::format("{}: '{}' cannot be used; give a name that ends in {}", flag,
                                 *path, extension));
  }
  for (const char* other : {"output", "checkpoint", "config"}) {
    if (is_same_file(*path, request.extra(other).value_or("")))
      throw InputError(fmt::format("{} and {} name the same file; give two", flag, flag_of(other)));
  }
  for (const std::string& input : request.words) {
    if (is_same_file(*path, input))
      throw InputError(fmt::format("{} would overwrite {}; give another file", flag, input));
  }
  if (request.extra("trace"))
    throw InputError(fmt::format("--trace prints one path; leave out {}", flag));
  try {
    const Destination trial(*path);
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    throw InputError(fmt::format("{}{}", flag, message.substr(message.find(':'))));
  }
  if (request.extra("shard"))
    warn(request, fmt::format("a shard draws nothing; give {} to merge", flag));
}

}  // namespace

ExtraFlag report_flag() {
  return {"report", "FILE", "Also write one HTML page: conclusion, figures, plots and command"};
}

void check_side_files(const Request& request) {
  check_side_file(request, "report", ".html");
  check_side_file(request, "plot", ".svg");
}

void write_report(const Request& request, const PageMaker& make_page) {
  if (request.extra("report") || Capture::active() != nullptr)
    write_lazy_report(request, [page = make_page()] { return page; });
}

void write_lazy_report(const Request& request, PageMaker make_page) {
  if (const auto path = request.extra("report"))
    Destination(*path).write_whole(report::to_html(make_page()));
  if (Capture* capture = Capture::active()) capture->page = std::move(make_page);
}

bool is_same_file(const std::string& path, const std::string& other) {
  const auto place = [](const std::string& name) {
    std::error_code unknown;
    const auto resolved =
        std::filesystem::weakly_canonical(std::filesystem::absolute(name), unknown);
    return unknown ? name : resolved.string();
  };
  return !path.empty() && !other.empty() && place(path) == place(other);
}

}  // namespace firmwatt
