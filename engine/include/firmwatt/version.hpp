#pragma once

namespace firmwatt {

/// The library's version, as "major.minor.patch".
const char* version();

}  // namespace firmwatt
