// What every kind of panel draws with.
#pragma once

#include <fmt/format.h>

#include <string>

namespace firmwatt::plot {

inline constexpr double kFrameWidth = 372;
inline constexpr double kFrameHeight = 230;

/// What a legend calls the points and cells whose intervals should not be trusted.
inline constexpr const char* kUnreliableKey = "unreliable";

/// The bytes of the first character, or 0 if it is not UTF-8 that XML allows.
std::size_t character_length(std::string_view text);

/// Stays text in an element or a quoted attribute of SVG or HTML, whatever bytes it is given.
std::string xml_text(std::string_view text);

/// What fits in about this width, and then an ellipsis.
std::string shortened(const std::string& text, double width);

inline std::string text_at(double x, double y, const std::string& text,
                           std::string_view attributes = "") {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, attributes,
                     xml_text(text));
}

}  // namespace firmwatt::plot
