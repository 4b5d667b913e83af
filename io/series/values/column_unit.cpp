#include "io/series/values/column_unit.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/layout/titles.hpp"
#include "io/series/layout/unit_in_text.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

constexpr std::string_view kValueWords = "value|values|quantity|wert|valeur|state";

/// A unit, and the text in which it was found. For kOther, the name is that unit as written, if
/// any.
struct FoundUnit : UnitInText {
  std::string text{};
  bool is_above_header = false;
};

FoundUnit found_in(std::string_view text) { return {unit_in_text(text), std::string(text)}; }

FoundUnit unit_in_header(const LayoutColumn& column) {
  FoundUnit weak;
  for (auto part = column.parts.rbegin(); part != column.parts.rend(); ++part) {
    // A column may be called J as others are called A and B.
    FoundUnit found = *part == column.title && *part == "J" ? FoundUnit() : found_in(*part);
    if (found.verdict > UnitInText::kMaybeSize) return found;
    const std::size_t open = std::min(part->find_last_of("(["), part->size());
    const std::string_view inside =
        std::string_view(*part).substr(std::min(open + 1, part->size()));
    const std::string_view unit = inside.substr(0, inside.find_first_of(")]"));
    if (is_unit_cell(unit)) return {{UnitInText::kOther, std::string(unit)}};
    if (*part != column.title && is_unit_cell(*part)) return {{UnitInText::kOther, *part}};
    // A size in a title over several columns, such as the plant's name, says nothing of them.
    if (weak.verdict == UnitInText::kNone &&
        (*part == column.title || part == column.parts.rbegin()))
      weak = found;
  }
  return weak;
}

FoundUnit unit_in_its_column(const std::set<std::string, std::less<>>& cells) {
  FoundUnit first;
  for (const std::string& cell : cells) {
    const FoundUnit found = found_in(cell);
    if (cell == *cells.begin()) first = found;
    if (found.name != first.name || found.verdict != first.verdict)
      return {{UnitInText::kSeveral}, fmt::format("{}", fmt::join(cells, ", "))};
  }
  return first;
}

// A label such as "Roof 5 kW" names a plant, so only a sure unit counts.
FoundUnit unit_in_kinds(const std::vector<std::string>& kinds) {
  std::set<std::string, std::less<>> with_units;
  for (const std::string& kind : kinds) {
    if (unit_in_text(kind).verdict == UnitInText::kSure) with_units.insert(kind);
  }
  return unit_in_its_column(with_units);
}

// Whether a folded label such as "p" or "punit" is about the column with this title.
bool labels_column(std::string_view label, const std::string& title) {
  const std::string name = fold_name(title);
  return label.starts_with(name) && is_listed(label.substr(name.size()), "|unit|units");
}

// A line such as "P: PV system power (W)", "Unit: kWh" or "Time in UTC, P in kW".
FoundUnit unit_in_legend(const std::string& title, const std::vector<std::string>& legend) {
  for (const std::string& line : legend) {
    FoundUnit found;
    const std::size_t colon = line.find_first_of(":=");
    const std::string name = fold_name(line.substr(0, colon));
    if (const std::size_t at = line.find(" " + title + " in "); at != std::string::npos) {
      const std::string rest = line.substr(at + title.size() + 2);
      found = found_in(rest.substr(0, rest.find_first_of(",;")));
    } else if (colon != std::string::npos &&
               (labels_column(name, title) || is_listed(name, "unit|einheit"))) {
      found = found_in(trim_cell(std::string_view(line).substr(colon + 1)));
    }
    if (found.verdict != UnitInText::kNone && found.verdict != UnitInText::kMaybeSize) return found;
  }
  return {};
}

// "Capacity (MW): 50" is about the site, and "Q: heat (kW)" about another column.
bool may_give_unit_of_all(const Layout& layout, const std::string& line) {
  const std::size_t colon = line.find_first_of(":=");
  const bool has_value = colon != std::string::npos &&
                         is_number_cell(trim_cell(std::string_view(line).substr(colon + 1)));
  const std::string label = colon == std::string::npos ? "" : fold_name(line.substr(0, colon));
  return !has_value &&
         !title_has_word(line,
                         "capacity|size|rated|rating|nominal|installed|peak|max|maximum|price|cost|"
                         "nennleistung|anlagenleistung") &&
         std::ranges::none_of(layout.columns, [&](const LayoutColumn& column) {
           return labels_column(label, column.title);
         });
}

FoundUnit unit_above_header(const Layout& layout, const std::vector<std::string>& lines) {
  FoundUnit first;
  for (const std::string& line : lines) {
    const FoundUnit found = found_in(line);
    if (found.verdict <= UnitInText::kMaybeSize || !may_give_unit_of_all(layout, line)) continue;
    if (first.verdict == UnitInText::kSure && found.name != first.name)
      return {{UnitInText::kSeveral}, found.text + " / " + first.text};
    if (first.verdict == UnitInText::kNone || found.verdict < first.verdict) first = found;
  }
  first.is_above_header = true;
  return first;
}

// A factor may stand apart from its unit: in another row of the header, or in a line above it.
std::optional<std::string> factor_elsewhere(const LayoutColumn& column,
                                            const std::vector<std::string>& lines) {
  for (const std::string& part : column.parts) {
    if (mentions_factor(part)) return part;
  }
  for (const std::string& line : lines) {
    const bool is_one = line.ends_with(": 1") || line.ends_with(": 1.0");
    if (title_has_word(line, "values|figures|unit|units|multiplier|scale|scaling|werte|angaben") &&
        mentions_factor(line) && !is_one) {
      return line;
    }
  }
  return std::nullopt;
}

FoundUnit find_unit(const Layout& layout, std::size_t index, const UnitsInRows& rows,
                    const std::vector<std::string>& legend) {
  if (const auto unit = parse_power_unit(rows.behind_numbers))
    return {{UnitInText::kSure, unit->name}};
  if (!rows.behind_numbers.empty()) return {{UnitInText::kOther, rows.behind_numbers}};
  const LayoutColumn& column = layout.columns[index];
  const std::vector<std::string> lines = layout.lines_above();
  FoundUnit found = unit_in_header(column);
  const auto try_next = [&](const auto& search) {
    if (found.verdict != UnitInText::kNone && found.verdict != UnitInText::kMaybeSize) return;
    if (FoundUnit other = search(); other.verdict != UnitInText::kNone) found = std::move(other);
  };
  try_next([&] { return unit_in_its_column(rows.in_column); });
  try_next([&] { return unit_in_legend(column.title, legend); });
  try_next([&] { return unit_in_kinds(rows.kinds); });
  try_next([&] { return unit_above_header(layout, lines); });
  if (found.verdict != UnitInText::kSure) return found;
  if (const auto text = factor_elsewhere(column, lines))
    return {{UnitInText::kMaybeScaled, found.name}, *text};
  return found;
}

// In a wrong code page, the 万 of 万kW turns into two letters that seem to mean nothing.
bool has_garble_beside_unit(std::string_view text) {
  const auto is_foreign = [](char c) { return static_cast<unsigned char>(c) >= 0x80; };
  for (std::size_t watt = 1; watt < text.size(); ++watt) {
    if (!is_listed(text.substr(watt - 1, 2), "kW|KW|kw|MW|GW")) continue;
    const std::size_t start = text.find_last_of(" ([_", watt) + 1;
    const std::size_t near = std::max(start + 3, watt) - 3;
    if (std::ranges::any_of(text.substr(near, watt + 2 - near), is_foreign)) return true;
  }
  return false;
}

void refuse_garbled_unit(const Layout& layout, std::size_t column, const FoundUnit& found,
                         const std::string& place) {
  std::vector<std::string> texts = layout.columns[column].parts;
  if (found.is_above_header || found.verdict == UnitInText::kNone)
    std::ranges::move(layout.lines_above(), std::back_inserter(texts));
  const auto garbled = std::ranges::find_if(texts, has_garble_beside_unit);
  if (garbled == texts.end()) return;
  throw InputError(
      phrase("{}, as {} seems to be in another code page; give --encoding, such as cp932 or "
             "gbk, or --unit",
             place, quote_cell(*garbled, 120)));
}

[[noreturn]] void refuse_doubtful_unit(const std::string& place, const FoundUnit& found) {
  const std::string text = quote_cell(found.text, 120);
  if (found.verdict == UnitInText::kSeveral) {
    throw InputError(
        phrase("{}, as the file gives several: {}; give --unit, or if rows differ in their "
               "unit, pick some with --where",
               place, text));
  }
  if (found.verdict == UnitInText::kMaybeSize) {
    throw InputError(phrase(
        "{}, as the {} in {} may be part of a name; give --unit {} if it is the unit, or another "
        "--unit",
        place, found.name, text, found.name));
  }
  throw InputError(
      phrase("{0}, as {1} may not mean plain {2}; give --scale with the factor that turns the "
             "values into {2}, or --unit with the unit that they are in",
             place, text, found.name));
}

}  // namespace

std::optional<std::size_t> column_of_units(const Layout& layout, std::size_t column) {
  const auto holds_units = [&](std::size_t i) {
    return i < layout.columns.size() && layout.columns[i].kind == CellKind::kText &&
           title_has_word(layout.columns[i].title, "unit|units|uom|einheit");
  };
  for (const std::size_t next : {column + 1, column - 1}) {
    if (holds_units(next)) return next;
  }
  // One that stands further off belongs to the column of values in a long table.
  if (!title_has_word(layout.columns[column].title, kValueWords)) return std::nullopt;
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < layout.columns.size(); ++i) {
    if (holds_units(i) && std::exchange(found, i)) return std::nullopt;
  }
  return found;
}

std::vector<std::string> kinds_of_value(const Layout& layout, std::size_t column,
                                        const std::vector<std::string>& where) {
  std::vector<std::string> kinds;
  if (!title_has_word(layout.columns[column].title, kValueWords) &&
      std::ranges::count(layout.columns, CellKind::kNumber, &LayoutColumn::kind) > 1)
    return kinds;
  for (const std::string& filter : where) kinds.push_back(filter.substr(filter.find('=') + 1));
  for (std::size_t i = 0; i < layout.columns.size() && where.empty(); ++i) {
    const std::string_view first = layout.sample[0]->cell(i);
    if (layout.columns[i].kind == CellKind::kText &&
        std::ranges::all_of(layout.sample, [&](auto* row) { return row->cell(i) == first; }))
      kinds.emplace_back(first);
  }
  return kinds;
}

std::string settle_unit(const Layout& layout, std::size_t column, const UnitsInRows& rows,
                        const std::vector<std::string>& legend, const SeriesOptions& options,
                        std::vector<std::string>& notes) {
  const FoundUnit found = find_unit(layout, column, rows, legend);
  const std::string title = quote_cell(layout.columns[column].title);
  const bool keeps_own =
      options.unit_yields && (found.verdict == UnitInText::kSure || found.name == "%");
  if (const auto given = parse_power_unit(options.unit); given && !keeps_own) {
    if (!found.name.empty() && found.name != given->name &&
        (found.verdict == UnitInText::kSure || found.verdict == UnitInText::kOther)) {
      notes.push_back(phrase("--unit overrules the {} that the file gives for {}.",
                             quote_cell(found.name), title));
    }
    return given->name;
  }
  const std::string place = fmt::format("{}: the unit of {} is in doubt", layout.head->path, title);
  if (layout.head->guessed_encoding) refuse_garbled_unit(layout, column, found, place);
  if (found.verdict <= UnitInText::kOther) return found.name;
  // A change of sign says nothing about a factor.
  const bool is_scaled = options.scale && *options.scale != -1;
  if (found.verdict != UnitInText::kSure &&
      !(found.verdict == UnitInText::kMaybeScaled && is_scaled))
    refuse_doubtful_unit(place, found);
  if (found.is_above_header) {
    notes.push_back(fmt::format("The unit of {} comes from {}, above the header.", title,
                                quote_cell(found.text)));
  }
  const double numeral = parse_power_unit(found.name)->numeral;
  if (numeral == 1 || !is_scaled || *options.scale == 1) return found.name;
  // The flag either repeats the factor in a unit such as 万kW, or leaves it open whether both
  // count.
  std::string plain = found.name.substr(found.name.find_first_of("kMGTWJ"));
  if (std::abs(*options.scale) == numeral) return plain;
  throw InputError(
      phrase("{}, as {} is {:g} {} already; leave out --scale, or give --unit {} to use it in "
             "place of that",
             place, found.name, numeral, plain, plain));
}

}  // namespace firmwatt
