#include "cli/output/capture.hpp"

#include <cstdio>

namespace firmwatt {
namespace {

thread_local Capture* active_capture = nullptr;

}  // namespace

Capture::Capture() { active_capture = this; }

Capture::~Capture() { active_capture = nullptr; }

Capture* Capture::active() { return active_capture; }

void print_message(const std::string& message) {
  if (active_capture != nullptr) {
    active_capture->messages.push_back(message);
  } else {
    std::fprintf(stderr, "firmwatt: %s\n", message.c_str());
  }
}

}  // namespace firmwatt
