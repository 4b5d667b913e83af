// From a path to the rows of the table in it, whatever that is packed in.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>

#include "io/table/grid.hpp"
#include "io/table/row_source.hpp"

namespace firmwatt {

/// As deep as a workbook in a zip file that was gzipped.
inline constexpr std::size_t kMostNestedContainers = 3;

/// What a reader is looking for.
struct WantedTable {
  std::size_t max_bytes = 0;       ///< Of the file, and of anything that is unpacked from it.
  std::size_t max_cells = 0;       ///< In a row of text.
  bool may_be_one_column = false;  ///< Lets 0,5 under a single name be one number.
  /// Whether the first rows of a sheet or a member could be the table. If empty, any could.
  std::function<bool(const Grid& head)> suits{};
  bool takes_units = false;  ///< A number in a sheet may come with the unit of its format.
};

/// Of several sheets or members, opens the one that `options` names or else the only one that
/// suits. Throws InputError with the choices otherwise.
std::unique_ptr<RowSource> open_rows(const std::string& path, const TableOptions& options,
                                     const WantedTable& wanted);

}  // namespace firmwatt
