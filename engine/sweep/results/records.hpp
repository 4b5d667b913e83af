// Many JSON objects of a few shapes, kept as a table.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "engine/output/json.hpp"

namespace firmwatt {

/// A record holds only its values; the keys are kept once for each shape.
class Records {
 public:
  explicit Records(std::size_t size);
  Records(const Records&) = delete;
  Records& operator=(const Records&) = delete;
  ~Records();

  /// Different records may be set from many threads at once.
  void set(std::size_t index, Json json);

  /// Every column that some record has.
  [[nodiscard]] std::vector<std::string> columns() const;
  /// True even if the cell is null.
  [[nodiscard]] bool has(std::size_t index, const std::string& column) const;
  /// Empty if the record has no number in that column.
  [[nodiscard]] std::optional<double> number(std::size_t index, const std::string& column) const;
  /// Empty if the record has nothing in that column.
  [[nodiscard]] std::string text(std::size_t index, const std::string& column) const;
  /// Adds a comma and a cell for each of the columns.
  void append_csv(std::size_t index, const std::vector<std::string>& columns,
                  std::string& out) const;

 private:
  struct Shape;
  struct Record {
    const Shape* shape = nullptr;
    std::vector<double> numbers;
    std::vector<std::string> texts;
  };

  std::vector<Record> records_;
  std::vector<std::unique_ptr<Shape>> shapes_;
  std::mutex shapes_mutex_;
};

}  // namespace firmwatt
