#include "io/results/csv.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

namespace firmwatt {
namespace {

/// Quantiles go by their probability and rivals by their name, other items by their index.
std::string item_label(const Json& item, std::size_t index) {
  if (item.contains("probability")) return fmt::to_string(item["probability"].get<double>());
  return item.contains("name") ? item["name"].get<std::string>() : std::to_string(index);
}

}  // namespace

void for_each_cell(const Json& json, const CellVisitor& visit, const std::string& path,
                   const JsonTest& is_whole) {
  if (!json.is_structured() || (is_whole && is_whole(json))) return visit(path, json);
  if (json.is_array()) {
    // Such a list would take thousands of columns.
    if (is_long_list(path)) return;
    for (std::size_t i = 0; i < json.size(); ++i)
      for_each_cell(json[i], visit, path + '_' + item_label(json[i], i), is_whole);
  } else {
    const std::string prefix = path.empty() ? "" : path + '_';
    for (const auto& [key, member] : json.items()) {
      if (key == "ci95" || key == "total_ci95") {
        visit(prefix + key + "_low", member[0]);
        visit(prefix + key + "_high", member[1]);
      } else if (!is_label_key(key)) {
        for_each_cell(member, visit, key == "value" ? path : prefix + key, is_whole);
      }
    }
  }
}

std::string csv_text_cell(std::string_view text) {
  // Some spreadsheets trim a cell before they look for a formula.
  const std::size_t sign = text.find_first_of("=+-@\t\r");
  const bool formula = sign != std::string_view::npos && sign == text.find_first_not_of(" \n");
  if (!formula && text.find_first_of(",;\"\n\r\t") == std::string_view::npos)
    return std::string(text);
  std::string cell = formula ? "\"'" : "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

std::string csv_cell(const Json& cell) {
  if (cell.is_string()) return csv_text_cell(cell.get<std::string>());
  return cell.is_null() ? "" : cell.dump();
}

std::string result_csv(const Json& parameters, const Json& results) {
  std::vector<std::string> names{"format"};
  std::vector<std::string> cells{std::to_string(kFormatVersion)};
  const CellVisitor add = [&](const std::string& name, const Json& cell) {
    names.push_back(csv_text_cell(name));
    cells.push_back(csv_cell(cell));
  };
  for (const auto& [key, value] : parameters.items()) {
    // The user's weights share their name with the optimum's.
    for_each_cell(value, add, results.contains(key) ? "parameters_" + key : key);
  }
  for_each_cell(results, add);
  return fmt::format("{}\n{}\n", fmt::join(names, ","), fmt::join(cells, ","));
}

std::string trace_csv(const Trace& trace) {
  std::string text;
  for (const std::string& column : trace.columns) text += csv_text_cell(column) + ',';
  text.back() = '\n';
  for (const auto& row : trace.rows) {
    for (const std::optional<double>& cell : row) text += cell ? fmt::format("{},", *cell) : ",";
    text.back() = '\n';
  }
  return text;
}

}  // namespace firmwatt
