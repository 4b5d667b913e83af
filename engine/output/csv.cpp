#include "engine/output/csv.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

namespace firmwatt {
namespace {

struct FlatRow {
  std::vector<std::string> names;
  std::vector<std::string> cells;

  void add(const std::string& path, const Json& json) {
    if (json.is_object()) {
      for (const auto& [key, member] : json.items()) add_member(path, key, member);
    } else if (json.is_array()) {
      for (std::size_t i = 0; i < json.size(); ++i) add(path + '_' + label(json[i], i), json[i]);
    } else {
      names.push_back(path);
      cells.push_back(json.is_string() ? csv_text_cell(json.get<std::string>())
                                       : (json.is_null() ? "" : json.dump()));
    }
  }

  void add_member(const std::string& path, const std::string& key, const Json& member) {
    if (key == "value") {
      add(path, member);
    } else if (key == "ci95") {
      add(path + "_ci95_low", member[0]);
      add(path + "_ci95_high", member[1]);
    } else if (key != "probability" && key != "name") {
      add(path.empty() ? key : path + '_' + key, member);
    }
  }

  /// Quantiles go by their probability and rivals by their name, other items by their index.
  static std::string label(const Json& item, std::size_t index) {
    if (item.contains("probability")) return fmt::to_string(item["probability"].get<double>());
    return item.contains("name") ? item["name"].get<std::string>() : std::to_string(index);
  }
};

}  // namespace

std::string csv_text_cell(std::string_view text) {
  const bool formula = text.find_first_of("=+-@\t\r") == 0;
  if (!formula && text.find_first_of(",;\"\n\r\t") == std::string_view::npos)
    return std::string(text);
  std::string cell = formula ? "\"'" : "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

std::string result_csv(const Json& parameters, const Json& results) {
  FlatRow row;
  row.add("format", kFormatVersion);
  for (const auto& [key, value] : parameters.items()) {
    // The user's weights share their name with the optimum's.
    row.add(results.contains(key) ? "parameters_" + key : key, value);
  }
  row.add("", results);
  return fmt::format("{}\n{}\n", fmt::join(row.names, ","), fmt::join(row.cells, ","));
}

std::string trace_csv(const Trace& trace) {
  std::string text = fmt::format("{}\n", fmt::join(trace.columns, ","));
  for (const auto& row : trace.rows) {
    for (const std::optional<double>& cell : row) text += cell ? fmt::format("{},", *cell) : ",";
    text.back() = '\n';
  }
  return text;
}

}  // namespace firmwatt
