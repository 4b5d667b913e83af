// Files that stack tables, each under a header of its own and perhaps a caption. Such a table is a
// block. Utilities write one for each register of a meter, or for each register and day.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/table/row_source.hpp"

namespace firmwatt {

/// The blocks that a name stands for.
struct BlockChoice {
  std::vector<bool> is_chosen;  ///< For each block of the file.
  /// The column within them. There is none if the name is just a caption.
  std::vector<std::string> column{};
  std::string caption{};  ///< Empty if the name is just a column's.
};

/// Whether a second block follows the first.
bool has_blocks(std::unique_ptr<RowSource> rows);

/// Reads through a file, and gives the blocks of each name. A name is that of a column, or a
/// caption with or without a column behind it; "block 2" serves as the second block's caption.
/// Throws InputError with the choices if a name fits none.
std::vector<BlockChoice> choose_blocks(std::unique_ptr<RowSource> rows,
                                       const std::vector<std::string>& names);

/// The rows of the chosen blocks alone.
std::unique_ptr<RowSource> rows_of_blocks(std::unique_ptr<RowSource> rows,
                                          const BlockChoice& choice);

}  // namespace firmwatt
