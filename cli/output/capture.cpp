#include "cli/output/capture.hpp"

namespace firmwatt {
namespace {

thread_local Capture* active_capture = nullptr;

}  // namespace

Capture::Capture() { active_capture = this; }

Capture::~Capture() { active_capture = nullptr; }

Capture* Capture::active() { return active_capture; }

}  // namespace firmwatt
