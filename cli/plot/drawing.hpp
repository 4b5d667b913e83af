// What every kind of panel draws with.
#pragma once

#include <fmt/format.h>

#include <string>

#include "cli/plot/figure.hpp"

namespace firmwatt::plot {

inline constexpr double kFrameWidth = 372;
inline constexpr double kFrameHeight = 230;

inline std::string xml_text(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '&' || c == '<' || c == '>') {
      escaped += fmt::format("&#{};", static_cast<int>(c));
    } else {
      escaped += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    }
  }
  return escaped;
}

inline std::string text_at(double x, double y, const std::string& text,
                           std::string_view attributes = "") {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, attributes,
                     xml_text(text));
}

inline std::string axis_title(const Axis& axis) {
  return axis.unit.empty() ? axis.label : fmt::format("{} ({})", axis.label, axis.unit);
}

}  // namespace firmwatt::plot
