// An .xlsx workbook is a zip file of XML parts. This reads those that all its sheets share.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/containers/zip.hpp"
#include "io/workbook/number_format.hpp"

namespace firmwatt {

bool is_workbook(const Zip& zip);

/// The texts that cells refer to by their index.
struct SharedStrings {
  std::string text;
  std::vector<std::size_t> starts{0};  ///< One more than there are strings.
};

class Workbook {
 public:
  struct Sheet {
    std::string name;
    bool hidden = false;
    std::size_t member = 0;  ///< Of the zip file.
  };

  /// Throws InputError if a part is damaged or missing.
  explicit Workbook(Zip zip);

  [[nodiscard]] const Zip& zip() const { return zip_; }
  /// Those of cells, without the sheets that are charts.
  [[nodiscard]] const std::vector<Sheet>& sheets() const { return sheets_; }
  [[nodiscard]] std::optional<std::string_view> shared_string(std::size_t index) const;
  [[nodiscard]] const NumberFormat& format_of_style(std::size_t style) const {
    return style < styles_.size() ? styles_[style] : plain_;
  }
  [[nodiscard]] bool counts_from_1904() const { return from_1904_; }
  /// Whether it was written by a program that may leave its formulas for a spreadsheet to work out.
  [[nodiscard]] bool awaits_calculation() const { return awaits_calculation_; }

 private:
  Zip zip_;
  std::vector<Sheet> sheets_;
  SharedStrings strings_;
  std::vector<NumberFormat> styles_;
  NumberFormat plain_;
  bool from_1904_ = false;
  bool awaits_calculation_ = false;
};

}  // namespace firmwatt
