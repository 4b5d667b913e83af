#pragma once

#include <memory>
#include <string>

#include "io/table/row_source.hpp"
#include "io/workbook/workbook.hpp"

namespace firmwatt {

/// Streams the rows of a sheet, which messages call `place`. Times come as ISO 8601 text, and a
/// cell that is merged over several rows stands in each of them. With `shows_units`, a number's
/// text is as its format shows it, such as 90% or 475 W. Its value stays a share: 0.9.
std::unique_ptr<RowSource> sheet_rows(std::shared_ptr<const Workbook> book,
                                      const Workbook::Sheet& sheet, const std::string& place,
                                      bool shows_units);

}  // namespace firmwatt
