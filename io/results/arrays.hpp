// Tables of numbers that are too large for JSON.
#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "firmwatt/results.hpp"

namespace firmwatt {

/// Takes an output piece by piece, since that of a large sweep is gigabytes.
using Writer = std::function<void(std::string_view)>;

/// NumPy's .npy file of a matrix, row after row.
void write_npy(const Writer& write, std::span<const double> values,
               std::span<const std::size_t> shape);
/// False if the names are too many for a header that NumPy reads.
bool npy_holds_names(const PathFigures& figures);
/// A record of named fields for each path, or else a matrix with a column for each figure.
void write_npy(const Writer& write, const PathFigures& figures);
/// A row for each path, which starts with its number.
void write_csv(const Writer& write, const PathFigures& figures);

}  // namespace firmwatt
