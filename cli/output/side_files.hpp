// The files that a command writes beside its output: --report and --plot.
#pragma once

#include <functional>
#include <string>

#include "cli/command.hpp"
#include "cli/report/page.hpp"

namespace firmwatt {

ExtraFlag report_flag();

/// Throws InputError, before the run, if one of the files could not be written.
void check_side_files(const Request& request);

using PageMaker = std::function<report::Page()>;

/// Makes the page only if it is wanted: for the file of --report, or for the active Capture.
void write_report(const Request& request, const PageMaker& make_page);

/// For a page that takes work to make. A Capture keeps `make_page`, which must own what it reads.
void write_lazy_report(const Request& request, PageMaker make_page);

/// Whether both paths lead to one place, which need not exist yet. An empty path leads nowhere.
bool is_same_file(const std::string& path, const std::string& other);

}  // namespace firmwatt
