#include "report/html/json_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "engine/studies/study.hpp"
#include "report/studies/study_text.hpp"
#include "report/studies/units.hpp"

namespace firmwatt::report {
namespace {

/// A longer list is a curve, unless its items have names, of which a table shows evenly spaced
/// points.
constexpr std::size_t kMostListRows = 11;

std::string words_of(std::string key) {
  constexpr std::array<std::pair<std::string_view, const char*>, 6> kSpeltOut{
      {{"std", "standard deviation"},
       {"min", "minimum"},
       {"max", "maximum"},
       {"bic", "BIC"},
       {"kkt_residual", "KKT residual"},
       {"shortfall_probability", "chance of shortfall"}}};
  for (const auto& [name, words] : kSpeltOut) {
    if (key == name) return words;
  }
  std::ranges::replace(key, '_', ' ');
  return key;
}

/// Where a value lies in the result.
struct Place {
  std::string column;  ///< As in a CSV header.
  std::string label;
  const FigureTable* figures;
  const Parameters* parameters;

  /// A figure keeps the label that the text gives it, which says what threshold or reliability it
  /// is for. Within a part, the other labels lean on the rows above them, so the keys serve better.
  [[nodiscard]] Place below(const std::string& key) const {
    const std::string inner = column.empty() ? key : column + '_' + key;
    const FigureSpec* figure = figure_of_column(*figures, inner);
    const bool is_labelled = figure != nullptr && figure->key == key && !figure->label.empty() &&
                             (column.empty() || figure->label.find('{') != std::string_view::npos);
    const std::string words =
        is_labelled ? filled_label(figure->label, *parameters) : words_of(key);
    return {inner, label.empty() ? words : label + ": " + words, figures, parameters};
  }
  [[nodiscard]] std::string heading() const {
    return with_unit(label, unit_of_column(*figures, column, parameters->power_unit));
  }
  /// Of a member of this list's items, or of the item itself.
  [[nodiscard]] std::string item_unit(const std::string& key = "") const {
    return unit_of_column(*figures, column + "_0_" + key, parameters->power_unit);
  }
};

std::string plain_text(const Json& value) {
  if (value.is_number_float()) return fmt::format("{:.6g}", value.get<double>() + 0.0);
  if (value.is_boolean()) return value.get<bool>() ? "yes" : "no";
  if (value.is_null()) return "undefined";
  return value.is_string() ? value.get<std::string>() : value.dump();
}

/// The unit's column stays empty, since the label holds it.
TextRow figure_row(const std::string& label, const Json& json) {
  const Estimate estimate = estimate_in(json);
  TextRow row = estimate_row(label, estimate, "");
  if (!estimate.value && estimate.exact) row[1].clear();
  return row;
}

/// Whether the estimate has no meaning in this case: it does not apply, and has no label or value.
bool is_moot(const Json& json, const FigureTable& figures, const std::string& column) {
  const FigureSpec* figure = figure_of_column(figures, column);
  return figure != nullptr && !figure->applies && figure->label.empty() && !estimate_in(json).value;
}

/// A row for each item, and a column for each of its members.
Table list_table(const Json& list, const Place& place) {
  Table table{capitalised(place.label), {{}}};
  const std::size_t count =
      list[0].contains("name") ? list.size() : std::min(list.size(), kMostListRows);
  if (count < list.size()) table.note = fmt::format("{} of its {} points.", count, list.size());
  for (std::size_t i = 0; i < count; ++i) {
    const Json& item = list[count == 1 ? 0 : i * (list.size() - 1) / (count - 1)];
    TextRow row;
    TextRow header;
    for (const auto& [key, member] : item.items()) {
      if (key == "value" && is_estimate(item)) {
        const TextRow cells = figure_row("", item);
        const TextRow titles = estimate_header("");
        const std::size_t first = header.size();
        row.insert(row.end(), cells.begin() + 1, cells.end());
        header.insert(header.end(), titles.begin() + 1, titles.end());
        header[first] = with_unit(header[first], place.item_unit());
        break;
      }
      if (member.is_structured() && !is_estimate(member)) continue;
      if (is_estimate(member) && is_moot(member, *place.figures, place.column + "_0_" + key))
        continue;
      header.push_back(with_unit(words_of(key), place.item_unit(key)));
      const TextRow cells = member.is_object() ? figure_row("", member) : TextRow();
      row.push_back(cells.empty() ? plain_text(member) : cells[cells[1].empty() ? 4 : 1]);
    }
    table.rows[0] = std::move(header);
    table.rows.push_back(std::move(row));
  }
  return table;
}

void gather_figures(const Json& json, const Place& place, std::vector<Table>& tables,
                    Table& values) {
  if (is_estimate(json)) {
    if (is_moot(json, *place.figures, place.column)) return;
    tables[0].rows.push_back(figure_row(place.heading(), json));
  } else if (json.is_object()) {
    for (const auto& [key, member] : json.items())
      gather_figures(member, place.below(key), tables, values);
  } else if (!json.is_array()) {
    values.rows.push_back({place.heading(), plain_text(json)});
  } else if (!json.empty() && json[0].is_object()) {
    tables.push_back(list_table(json, place));
  }
}

}  // namespace

std::vector<Table> result_tables(const Json& results, const FigureTable& figures,
                                 const Parameters& parameters) {
  std::vector<Table> tables{{"Key figures", {estimate_header("figure")}}};
  Table values{"Other figures", {{"figure", "value"}}};
  gather_figures(results, {"", "", &figures, &parameters}, tables, values);
  tables.push_back(std::move(values));
  return tables;
}

Table scenario_table(const Json& parameters, UnitOfPower power) {
  Table table{"Scenario", {{"parameter", "value", "meaning"}}};
  for (const Setting& setting : default_settings()) {
    const auto found = parameters.find(setting.name);
    if (found == parameters.end() || (found->is_array() && !is_long_list(setting.name))) continue;
    if (setting.name == "correlation" && parameters.contains("covariance")) continue;
    // A backtest names its study under this key.
    if (setting.name == "policy" && study_named(plain_text(*found)) != nullptr) continue;
    std::string value =
        found->is_array() ? fmt::format("{} values", found->size()) : plain_text(*found);
    if (found->is_number_float()) value = fmt::format("{:.10g}", found->get<double>());
    table.rows.push_back({std::string(setting.name),
                          fmt::format("{}{}{}", value, setting.unit.empty() ? "" : " ",
                                      in_power_unit(setting.unit, power)),
                          std::string(setting.help)});
  }
  return table;
}

}  // namespace firmwatt::report
