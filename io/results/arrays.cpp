#include "io/results/arrays.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <bit>
#include <iterator>

#include "engine/statistics/bytes.hpp"
#include "io/results/csv.hpp"

namespace firmwatt {
namespace {

constexpr const char* kNpyDouble = std::endian::native == std::endian::little ? "'<f8'" : "'>f8'";

void write_npy_file(const Writer& write, const std::string& type, const std::string& shape,
                    std::span<const double> values) {
  constexpr std::size_t kAlignment = 64;
  std::string header =
      fmt::format("{{'descr': {}, 'fortran_order': False, 'shape': {}, }}", type, shape);
  // Only version 3 of the format has its header in UTF-8. It takes four bytes for the length.
  const bool is_ascii = std::ranges::all_of(header, [](unsigned char c) { return c < 0x80; });
  const std::size_t length_bytes = is_ascii ? 2 : 4;
  ByteWriter out{std::string("\x93NUMPY") + (is_ascii ? '\1' : '\3') + '\0'};
  // The header ends with a line break, and the data starts at a multiple of the alignment.
  const std::size_t preamble = out.bytes.size() + length_bytes;
  header.resize((preamble + header.size()) / kAlignment * kAlignment + kAlignment - preamble - 1,
                ' ');
  out.fixed(header.size() + 1, is_ascii ? 2 : 4);
  write(out.bytes + header + '\n');
  write({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
}

/// The names and types, as a list in Python.
std::string npy_fields(const PathFigures& figures) {
  std::string fields = "[";
  for (const std::string& name : figures.names) {
    fields += "('";
    for (const char c : name) {
      const auto byte = static_cast<unsigned char>(c);
      fields +=
          byte < ' ' || c == '\'' || c == '\\' ? fmt::format("\\x{:02x}", byte) : std::string(1, c);
    }
    fields += fmt::format("', {}), ", kNpyDouble);
  }
  return fields + ']';
}

}  // namespace

bool npy_holds_names(const PathFigures& figures) {
  // NumPy refuses a header of over 10,000 characters, unless its caller lifts that limit.
  constexpr std::size_t kLongestFields = 9800;
  return npy_fields(figures).size() <= kLongestFields;
}

void write_npy(const Writer& write, std::span<const double> values,
               std::span<const std::size_t> shape) {
  write_npy_file(write, kNpyDouble, fmt::format("({})", fmt::join(shape, ", ")), values);
}

void write_npy(const Writer& write, const PathFigures& figures) {
  const std::array shape{figures.values.size() / figures.names.size(), figures.names.size()};
  if (!npy_holds_names(figures)) return write_npy(write, figures.values, shape);
  write_npy_file(write, npy_fields(figures), fmt::format("({},)", shape[0]), figures.values);
}

void write_csv(const Writer& write, const PathFigures& figures) {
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
