#include "io/table/decimal_evidence.hpp"

#include <fmt/format.h>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

DecimalEvidence::DecimalEvidence(const Grid& grid, const std::string& flag) : grid_(grid) {
  if (flag.empty()) return;
  const std::string mark = fold_name(flag);
  if (mark != "point" && mark != "comma") {
    throw InputError(phrase("--decimal is {}; it must be point or comma", quote_cell(flag)));
  }
  known_ = mark == "point" ? DecimalMark::kPoint : DecimalMark::kComma;
}

void DecimalEvidence::weigh(std::string_view number, const GridRow& row, std::size_t column) {
  if ((known_ && witness_.empty()) || row.held_number(column)) return;
  const auto point = parse_cell_number(number, DecimalMark::kPoint);
  const auto comma = parse_cell_number(number, DecimalMark::kComma);
  if (point == comma) return;
  const auto place = [&] {
    return fmt::format("{}: {}", grid_.where(row, column), quote_cell(number));
  };
  if (point && comma) {
    // Writers that use a decimal comma separate cells by semicolons or tabs.
    const bool usual = grid_.delimiter != ';' && grid_.delimiter != '\t' &&
                       number.find(',') == std::string_view::npos;
    if (!usual && ambiguous_.empty()) ambiguous_ = place();
    return;
  }
  const DecimalMark shown = point ? DecimalMark::kPoint : DecimalMark::kComma;
  if (!known_) {
    known_ = shown;
    witness_ = place();
  } else if (known_ != shown) {
    throw InputError(fmt::format("{} has a decimal comma, but {} has a decimal point; use one mark",
                                 comma ? place() : witness_, comma ? witness_ : place()));
  }
}

DecimalMark DecimalEvidence::verdict() const {
  if (!known_ && !ambiguous_.empty()) {
    throw InputError(phrase(
        "{} may have a decimal mark or a thousands separator; give --decimal point or --decimal "
        "comma",
        ambiguous_));
  }
  return known_.value_or(DecimalMark::kPoint);
}

}  // namespace firmwatt
