#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace firmwatt {

/// Excel's limit of 32,767 characters, at four bytes each.
inline constexpr std::size_t kMostCellBytes = std::size_t{1} << 17;

/// Collects the text of a cell or of a shared string from the events of an XmlReader.
class CellText {
 public:
  void on_start(std::string_view element);
  void on_end(std::string_view element);
  /// Returns false if the text is over the limit.
  [[nodiscard]] bool on_text(std::string_view piece);

  void clear() { text_.clear(); }
  /// With escapes such as _x000D_ undone.
  std::string_view finish();

 private:
  std::string text_;
  bool in_text_ = false;
  bool in_reading_aid_ = false;
};

}  // namespace firmwatt
