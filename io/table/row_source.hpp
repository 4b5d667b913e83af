#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>

#include "io/table/grid.hpp"

namespace firmwatt {

/// The first rows of a file, by which its layout is judged.
inline constexpr std::size_t kMostHeadRows = 2000;
inline constexpr std::size_t kMostHeadCells = 200'000;

/// The rows of a table, one at a time. Each format has its own, and the readers of series and of
/// tables take any.
class RowSource {
 public:
  RowSource(const RowSource&) = delete;
  RowSource& operator=(const RowSource&) = delete;
  virtual ~RowSource() = default;

  /// Reads the next row that is not empty, or returns false. Its cells last until the next call.
  virtual bool next(GridRow& row) = 0;

  /// Says that this column's text is not needed where the source holds its numbers or times.
  virtual void omit_text(std::size_t /*column*/) {}

  /// Keeps the next rows, up to either limit; that of the cells waits for a few rows. Throws
  /// NoTable if there is no row.
  Grid take_rows(std::size_t most_rows = SIZE_MAX, std::size_t most_cells = SIZE_MAX);

  [[nodiscard]] const GridForm& form() const { return form_; }
  void add_note(std::string note) { form_.notes.push_back(std::move(note)); }

 protected:
  /// `fewest_rows` are taken however many cells they have.
  explicit RowSource(GridForm form, std::size_t fewest_rows = 4)
      : form_(std::move(form)), fewest_rows_(fewest_rows) {}

  GridForm form_;

 private:
  std::size_t fewest_rows_;
};

}  // namespace firmwatt
