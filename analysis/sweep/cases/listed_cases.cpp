#include "analysis/sweep/cases/listed_cases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <set>

#include "analysis/sweep/cases/variable.hpp"
#include "engine/parameters/splitting.hpp"
#include "engine/studies/allocate/units.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

constexpr std::array<std::string_view, 11> kLabelTitles{
    "label", "name",    "case",     "scenario", "id",         "note",
    "notes", "comment", "comments", "remarks",  "description"};

constexpr std::string_view kHoldingsColumn = "holdings";

bool starts_with_name(std::string_view text) {
  const auto end = std::ranges::find_if_not(
      text, [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; });
  return end != text.begin() && end != text.end() && *end == '=';
}

/// Values are taken as they stand, so a column in another unit would be misread.
void check_column_unit(const TableColumn& column, const Variable& variable,
                       const std::string& where) {
  const std::string unit = fold_name(column.unit);
  const bool hours = variable.unit == "h" && (unit == "hours" || unit == "hour" || unit == "hr");
  const bool squared = variable.unit == "kW^2" && (unit == "kw2" || unit == "kw²");
  if (unit.empty() || unit == fold_name(variable.unit) || hours || squared) return;
  throw InputError(fmt::format(
      "{}: column {} is in {}; give {} {}", where, quote_cell(column.title), column.unit,
      variable.name,
      variable.unit.empty() ? "as a plain number" : fmt::format("in {}", variable.unit)));
}

/// pandas and R write the row numbers under an empty title.
bool holds_labels(const Table& table, std::size_t column) {
  return std::ranges::count(kLabelTitles, table.columns[column].key) > 0 ||
         (column == 0 && table.columns[0].title.empty());
}

/// Whether a row that starts with # has the values of a case, so that the # is part of its label.
bool is_labelled_case(const Table& table, const GridRow& row, const std::vector<Variable>& known) {
  if (!holds_labels(table, 0) || row.cells.size() < 2) return false;
  bool has_value = false;
  for (std::size_t column = 1; column < row.cells.size(); ++column) {
    if (column >= table.columns.size()) return false;
    const std::string cell(row.cells[column]);
    if (cell.empty() || holds_labels(table, column)) continue;
    try {
      const Variable& variable = find_variable(known, table.columns[column].key, "");
      if (variable.is_number() && !is_number_cell(cell)) return false;
      // Any words could be names, but a file's has an extension.
      if (variable.kind == Variable::Kind::kNames && !std::filesystem::path(cell).has_extension())
        return false;
      if (!variable.is_number()) check_spelling(variable, fold_name(cell), "");
    } catch (const InputError&) {
      return false;
    }
    has_value = true;
  }
  return has_value;
}

/// Cases have no totals, so a row called Mean or Total is one. A note at the end is a single cell,
/// below a gap, with a colon, or of a rule's signs. Returns the notes' lines, and adds those of
/// labels with a # to `hashed`.
std::vector<std::size_t> choose_case_rows(Table& table, const std::vector<Variable>& known,
                                          std::set<std::size_t>& hashed) {
  std::vector<GridRow>& rows = table.rows;
  for (GridRow& row : rows) {
    if (!row.comment || !is_labelled_case(table, row, known)) continue;
    row.comment = false;
    hashed.insert(row.line);
  }
  const auto is_words = [](const GridRow& row) {
    return row.comment || (row.cells.size() == 1 && !row.has_number());
  };
  const auto starts_notes = [](const GridRow& row) {
    const std::string_view text = row.cells[0];
    return row.after_gap || text.find(':') != std::string_view::npos ||
           text.find_first_not_of("`~-=_*") == std::string_view::npos;
  };
  const auto words = std::find_if_not(rows.rbegin(), rows.rend(), is_words).base();
  // In a table of one column of words, nothing tells a note from a case.
  const auto notes =
      words == rows.begin() ? rows.end() : std::find_if(words, rows.end(), starts_notes);
  std::vector<std::size_t> lines;
  for (auto row = notes; row != rows.end(); ++row) {
    if (!row->comment) lines.push_back(row->line);
  }
  rows.erase(notes, rows.end());
  return lines;
}

/// For each column its variable, or null if it holds labels.
std::vector<const Variable*> column_variables(const Table& table,
                                              const std::vector<Variable>& known) {
  const std::string where = fmt::format("{}, line {}", table.path, table.header_line);
  std::vector<const Variable*> variables;
  for (const TableColumn& column : table.columns) {
    if (holds_labels(table, variables.size())) {
      variables.push_back(nullptr);
      continue;
    }
    const Variable& variable = find_variable(known, column.key, where);
    check_column_unit(column, variable, where);
    if (std::ranges::count(variables, &variable) > 0)
      throw InputError(fmt::format("{}: two columns give {}; keep one", where, variable.name));
    variables.push_back(&variable);
  }
  return variables;
}

std::string cell_value(const Table& table, const GridRow& row, std::size_t column,
                       const Variable& variable, DecimalMark mark,
                       const std::filesystem::path& folder) {
  std::string cell(row.cell(column));
  if (variable.is_number()) {
    // A seed may have more digits than a double holds.
    if (has_only_digits(cell)) return cell;
    return fmt::to_string(number_at(table, row, column, mark));
  }
  // As in a config, a file is looked for beside the one that names it.
  if (variable.name == kHoldingsColumn) return folder / cell;
  if (variable.kind == Variable::Kind::kChoice) cell = fold_name(cell);
  // Where slashes part the items, a comma can only be a decimal mark.
  if (variable.kind == Variable::Kind::kNumbers && cell.find('/') != std::string::npos)
    std::ranges::replace(cell, ',', '.');
  check_spelling(variable, cell, table.where(row, column));
  return cell;
}

/// With a space wherever a comma would otherwise start another value.
std::string label_value(std::string label) {
  for (std::size_t i = 0; i < label.size(); ++i) {
    if (label[i] == ',' && starts_with_name(std::string_view(label).substr(i + 1)))
      label.insert(i + 1, " ");
  }
  return label;
}

}  // namespace

std::vector<std::pair<std::string, std::string>> parse_case(std::string_view text,
                                                            std::string_view source) {
  std::vector<std::pair<std::string, std::string>> values;
  if (text.empty()) return values;
  for_each_part(text, ",", [&](std::string_view part) {
    const bool in_label = !values.empty() && values.back().first == "label";
    if (starts_with_name(in_label ? part : trim_cell(part))) {
      const std::size_t equals = part.find('=');
      values.emplace_back(trim_cell(part.substr(0, equals)), trim_cell(part.substr(equals + 1)));
    } else if (values.empty()) {
      throw InputError(fmt::format("{}: {} cannot be read; write a case as sigma=0.2,steps=30",
                                   source, quote_cell(text)));
    } else {
      values.back().second.append(",").append(part);
    }
  });
  return values;
}

CaseTable read_cases(const std::string& path, Study study, const Parameters& base,
                     const TableOptions& options) {
  std::vector<Variable> known = variables_of(study, with_default_units(base));
  if (takes_setting(study, "holding_units"))
    known.push_back({.name = std::string(kHoldingsColumn), .kind = Variable::Kind::kNames});
  std::vector<std::string_view> names;
  names.reserve(known.size());
  for (const Variable& variable : known) names.emplace_back(variable.name);
  std::set<std::size_t> hashed;
  const Table table = read_table(
      path, names, options, {}, [&](Table& read) { return choose_case_rows(read, known, hashed); });
  const std::filesystem::path folder = std::filesystem::path(path).parent_path();
  const std::vector<const Variable*> variables = column_variables(table, known);
  std::vector<std::size_t> numeric;
  for (std::size_t column = 0; column < variables.size(); ++column) {
    if (variables[column] != nullptr && variables[column]->is_number()) numeric.push_back(column);
  }
  const DecimalMark mark = decimal_mark(table, numeric, options);

  CaseTable result{{}, table.warnings};
  const auto is_plain = [&](const GridRow& row) {
    return !hashed.contains(row.line) && !row.cell(0).starts_with('#');
  };
  if (!hashed.empty() && std::ranges::any_of(table.rows, is_plain)) {
    result.warnings.push_back(
        fmt::format("{}: line {} starts with #, but has the values of a case and is run; remove it "
                    "to leave it out",
                    table.path, *hashed.begin()));
  }
  if (table.rows.back().is_total() && std::ranges::count_if(table.rows, &GridRow::is_total) == 1) {
    result.warnings.push_back(table.where(table.rows.back()) +
                              " is run as a case; remove it if it sums up the rows above");
  }
  for (const GridRow& row : table.rows) {
    std::vector<std::string> values;
    std::vector<std::string_view> labels;
    for (std::size_t column = 0; column < variables.size(); ++column) {
      if (row.cell(column).empty()) continue;
      if (const Variable* variable = variables[column]) {
        values.push_back(variable->name + '=' +
                         cell_value(table, row, column, *variable, mark, folder));
      } else {
        labels.push_back(row.cell(column));
      }
    }
    const bool is_hashed = hashed.contains(row.line);
    if (!labels.empty() || is_hashed)
      values.push_back("label=" + label_value(fmt::format("{}{}", is_hashed ? "#" : "",
                                                          fmt::join(labels, " "))));
    result.cases.push_back(fmt::to_string(fmt::join(values, ",")));
  }
  return result;
}

}  // namespace firmwatt
