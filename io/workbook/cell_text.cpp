#include "io/workbook/cell_text.hpp"

#include <optional>

#include "io/containers/xml_reader.hpp"

namespace firmwatt {

// <v> holds a value and <t> a run of text. <rPh> repeats Japanese text as it is pronounced.
void CellText::on_start(std::string_view element) {
  in_reading_aid_ = in_reading_aid_ || element == "rPh";
  in_text_ = (element == "v" || element == "t") && !in_reading_aid_;
}

void CellText::on_end(std::string_view element) {
  in_reading_aid_ = in_reading_aid_ && element != "rPh";
  in_text_ = false;
}

bool CellText::on_text(std::string_view piece) {
  if (in_text_) text_ += piece;
  return text_.size() <= kMostCellBytes;
}

std::string_view CellText::finish() {
  constexpr std::size_t kEscapeBytes = 7;
  std::size_t kept = text_.find('_');
  if (kept == std::string::npos) return text_;
  for (std::size_t i = kept; i < text_.size();) {
    const std::string_view escape = std::string_view(text_).substr(i, kEscapeBytes);
    const auto code =
        escape.size() == kEscapeBytes && escape.starts_with("_x00") && escape.ends_with('_')
            ? xml_index(escape.substr(4, 2), 16)
            : std::nullopt;
    const bool escaped = code && *code < 0x80;
    const char c = escaped ? static_cast<char>(*code) : text_[i];
    if (c != '\r') text_[kept++] = c;
    i += escaped ? kEscapeBytes : 1;
  }
  text_.resize(kept);
  return text_;
}

}  // namespace firmwatt
