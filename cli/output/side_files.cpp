#include "cli/output/side_files.hpp"

#include "cli/output/capture.hpp"
#include "cli/output/destination.hpp"

namespace firmwatt {

ExtraFlag report_flag() {
  return {"report", "FILE", "Also write one HTML page: conclusion, figures, plots and command"};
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

}  // namespace firmwatt
