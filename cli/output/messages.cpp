#include "cli/output/messages.hpp"

#include <cstdio>

#include "cli/output/capture.hpp"

namespace firmwatt {

void print_message(const std::string& message) {
  if (Capture* capture = Capture::active()) {
    capture->messages.push_back(message);
  } else {
    std::fprintf(stderr, "firmwatt: %s\n", message.c_str());
  }
}

void tell(const Request& request, const std::string& message) {
  if (!request.quiet) print_message(message);
}

void warn(const Request& request, const std::string& warning) {
  tell(request, "warning: " + warning);
}

}  // namespace firmwatt
