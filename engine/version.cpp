#include "firmwatt/version.hpp"

namespace firmwatt {

const char* version() { return FIRMWATT_VERSION; }

}  // namespace firmwatt
