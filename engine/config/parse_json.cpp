#include "engine/config/parse_json.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "firmwatt/errors.hpp"

namespace firmwatt {

Json parse_json(std::string_view text, std::string_view source) {
  try {
    return Json::parse(text, [](int depth, Json::parse_event_t, Json&) { return depth < 8; });
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    throw InputError(
        fmt::format("{}: not valid JSON:{}", source, message.substr(message.find(']') + 1)));
  }
}

}  // namespace firmwatt
