#include "io/results/arrays.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <iterator>

#include "engine/statistics/bytes.hpp"
#include "io/results/csv.hpp"

namespace firmwatt {
namespace {

constexpr const char* kNpyDouble = std::endian::native == std::endian::little ? "'<f8'" : "'>f8'";

void write_npy_file(const PieceWriter& write, const std::string& type, const std::string& shape,
                    std::span<const double> values) {
  constexpr std::size_t kPreamble = 10;
  constexpr std::size_t kAlignment = 64;
  std::string header =
      fmt::format("{{'descr': {}, 'fortran_order': False, 'shape': {}, }}", type, shape);
  // The header ends with a line break, and the data starts at a multiple of the alignment.
  header.resize((kPreamble + header.size()) / kAlignment * kAlignment + kAlignment - kPreamble - 1,
                ' ');
  ByteWriter out{std::string("\x93NUMPY\x01\x00", 8)};
  out.fixed(header.size() + 1, 2);
  write(out.bytes + header + '\n');
  write({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
}

}  // namespace

void write_npy(const PieceWriter& write, std::span<const double> values,
               std::span<const std::size_t> shape) {
  write_npy_file(write, kNpyDouble, fmt::format("({})", fmt::join(shape, ", ")), values);
}

void write_npy(const PieceWriter& write, const PathFigures& figures) {
  std::string fields;
  for (const std::string& name : figures.names)
    fields += fmt::format("('{}', {}), ", name, kNpyDouble);
  write_npy_file(write, '[' + fields + ']',
                 fmt::format("({},)", figures.values.size() / figures.names.size()),
                 figures.values);
}

void write_csv(const PieceWriter& write, const PathFigures& figures) {
  constexpr std::size_t kPieceBytes = 1 << 16;
  std::string text = "path";
  for (const std::string& name : figures.names) text += ',' + csv_text_cell(name);
  const std::size_t columns = figures.names.size();
  for (std::size_t i = 0; i < figures.values.size(); ++i) {
    if (i % columns == 0) fmt::format_to(std::back_inserter(text), "\n{}", i / columns);
    fmt::format_to(std::back_inserter(text), ",{}", figures.values[i]);
    if (text.size() < kPieceBytes) continue;
    write(text);
    text.clear();
  }
  write(text + '\n');
}

}  // namespace firmwatt
