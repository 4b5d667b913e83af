#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/series/layout/layout.hpp"
#include "io/series/layout/titles.hpp"
#include "io/series/series.hpp"
#include "io/series/values/column_unit.hpp"
#include "io/table/decimal_evidence.hpp"

namespace firmwatt {

/// Collects one column's numbers in a single pass, though the decimal mark may show only late.
class ValueReader {
 public:
  ValueReader(const Layout& layout, std::size_t column, const SeriesOptions& options);

  /// Throws InputError if the cell is neither a number nor a mark for a missing one.
  void read(const GridRow& row);

  [[nodiscard]] bool is_missing(std::string_view cell) const;

  /// `legend` is the text around the table, which may give the unit.
  SeriesColumn finish(const std::vector<std::string>& legend, std::vector<std::string>& notes);

 private:
  double in_shown_unit(double stored, const GridRow& row);
  double read_slowly(const GridRow& row);
  double unit_factor(std::string_view unit, const GridRow& row);
  [[nodiscard]] DecimalMark settle_mark() const;

  const Layout& layout_;
  std::size_t column_;
  SeriesOptions options_;
  DecimalEvidence evidence_;
  std::vector<std::string> missing_marks_;
  std::vector<double> missing_numbers_;
  std::vector<double> values_;
  /// The rows whose value differs if the mark turns out to be a comma, and that value.
  std::vector<std::pair<std::size_t, double>> with_comma_;
  std::optional<std::size_t> unit_column_;
  /// Numbers with another unit behind them than the first are converted to that.
  UnitsInRows units_;
};

}  // namespace firmwatt
