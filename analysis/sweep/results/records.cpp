#include "analysis/sweep/results/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <nlohmann/json.hpp>
#include <unordered_set>

#include "engine/statistics/bytes.hpp"
#include "io/results/csv.hpp"

namespace firmwatt {

enum class RecordLeafType : char { kReal, kInteger, kBoolean, kText };

struct RecordShape {
  Json skeleton;  ///< A record with the index of each leaf in its place.
  std::vector<RecordLeafType> types;
  std::vector<std::string> names{};
  std::unordered_map<std::string, std::size_t> leaves{};  ///< By name.
  /// For each leaf that holds a mark, how many records have it false.
  std::unordered_map<std::size_t, std::size_t> marked{};

  void name_leaves() {
    for_each_cell(skeleton, [&](const std::string& name, const Json& cell) {
      const auto leaf = cell.get<std::size_t>();
      names.push_back(name);
      leaves.emplace(name, leaf);
      if (name.ends_with(kReliableSuffix)) marked.emplace(leaf, 0);
    });
  }
};

namespace {

template <typename Visit>
void visit_leaves(Json& json, const Visit& visit) {
  if (json.is_object()) {
    for (auto& [key, member] : json.get_ref<Json::object_t&>()) {
      if (!is_label_key(key)) visit_leaves(member, visit);
    }
  } else if (json.is_array()) {
    for (Json& item : json) visit_leaves(item, visit);
  } else {
    visit(json);
  }
}

template <typename Visit>
void visit_estimates(Json& json, const Visit& visit) {
  if (json.contains("ci95")) {
    visit(json);
  } else if (json.is_structured()) {
    for (Json& member : json) visit_estimates(member, visit);
  }
}

/// A record's values in the order of its leaves, and what decides its shape. Every estimate ends
/// with a leaf for its mark, whether it is marked or not, so that marks do not multiply the shapes.
struct FlatRecord {
  std::vector<RecordLeafType> types;
  std::vector<double> numbers;
  ByteWriter texts;
  std::string signature;  ///< The keys, labels, brackets and types.

  void add(const Json& json) {
    if (json.is_object()) {
      add_members(json.get_ref<const Json::object_t&>());
    } else if (json.is_array()) {
      signature += '[';
      for (const Json& item : json.get_ref<const Json::array_t&>()) add(item);
      signature += ']';
    } else if (json.is_string()) {
      add_leaf(RecordLeafType::kText, static_cast<double>(texts.bytes.size()));
      texts.text(json.get_ref<const std::string&>());
    } else if (json.is_boolean()) {
      add_leaf(RecordLeafType::kBoolean, json.get<bool>() ? 1 : 0);
    } else {
      add_leaf(json.is_number_integer() ? RecordLeafType::kInteger : RecordLeafType::kReal,
               json.is_null() ? std::numeric_limits<double>::quiet_NaN() : json.get<double>());
    }
  }

  void add_members(const Json::object_t& members) {
    std::optional<bool> reliable;
    signature += '{';
    for (const auto& member : members) {
      const std::string_view key = member.first;
      const Json& value = member.second;
      if (key == "ci95") reliable = true;
      if (reliable && key == "reliable") {
        reliable = value.get<bool>();
        continue;
      }
      signature += key;
      if (!is_label_key(key)) {
        add(value);
      } else if (value.is_string()) {
        signature += value.get_ref<const std::string&>() + '\0';
      } else {
        signature += fmt::to_string(value.get<double>());
      }
    }
    if (reliable) add_leaf(RecordLeafType::kBoolean, *reliable ? 1 : 0);
    signature += '}';
  }

  void add_leaf(RecordLeafType type, double number) {
    types.push_back(type);
    numbers.push_back(number);
    signature += static_cast<char>(type);
  }
};

std::unique_ptr<RecordShape> shape_of_record(Json json, std::vector<RecordLeafType> types) {
  visit_estimates(json, [](Json& estimate) { estimate.emplace("reliable", true); });
  std::size_t leaves = 0;
  visit_leaves(json, [&](Json& leaf) { leaf = leaves++; });
  auto shape = std::make_unique<RecordShape>(RecordShape{std::move(json), std::move(types)});
  shape->name_leaves();
  return shape;
}

void append_leaf_number(RecordLeafType type, double number, std::string& out) {
  if (!std::isfinite(number)) return;
  if (type == RecordLeafType::kReal) {
    // The very digits that the JSON has, without a serializer made anew for each number.
    std::array<char, 32> digits{};
    out.append(digits.data(),
               nlohmann::detail::to_chars(digits.data(), digits.data() + digits.size(), number));
  } else if (type == RecordLeafType::kInteger) {
    out += std::to_string(static_cast<std::int64_t>(number));
  } else {
    out += number == 0 ? "false" : "true";
  }
}

}  // namespace

std::optional<std::size_t> Record::leaf_of(const std::string& column) const {
  if (shape_ == nullptr) return std::nullopt;
  const auto found = shape_->leaves.find(column);
  return found == shape_->leaves.end() ? std::nullopt : std::optional(found->second);
}

double Record::number_at(std::size_t leaf) const {
  double number = 0;
  std::memcpy(&number, &bytes_[leaf * sizeof number], sizeof number);
  return number;
}

std::string_view Record::text_at(std::size_t leaf) const {
  const std::size_t start =
      shape_->types.size() * sizeof(double) + static_cast<std::size_t>(number_at(leaf));
  return ByteReader(std::string_view(bytes_).substr(start)).text();
}

std::optional<double> Record::number(const std::string& column) const {
  const auto leaf = leaf_of(column);
  if (!leaf || shape_->types[*leaf] == RecordLeafType::kText) return std::nullopt;
  const double number = number_at(*leaf);
  return std::isfinite(number) ? std::optional(number) : std::nullopt;
}

std::string Record::text(const std::string& column) const {
  const auto leaf = leaf_of(column);
  std::string text;
  if (!leaf) return text;
  if (shape_->types[*leaf] == RecordLeafType::kText) return std::string(text_at(*leaf));
  append_leaf_number(shape_->types[*leaf], number_at(*leaf), text);
  return text;
}

bool Record::is_estimate(const std::string& figure) const {
  return leaf_of(figure + "_std_error").has_value();
}

Estimate Record::estimate(const std::string& figure) const {
  const auto part = [&](std::string_view suffix) { return number(figure + std::string(suffix)); };
  Estimate found{part(""),
                 part("_std_error"),
                 {part("_ci95_low"), part("_ci95_high")},
                 part("_exact"),
                 part(kReliableSuffix) != 0.0};
  if (leaf_of(figure + "_total_ci95_low"))
    found.total_ci95 = {{part("_total_ci95_low"), part("_total_ci95_high")}};
  return found;
}

bool Record::has_marks() const {
  return shape_ != nullptr && std::ranges::any_of(shape_->marked, [&](const auto& mark) {
           return number_at(mark.first) == 0;
         });
}

void Record::append_csv(const std::vector<std::string>& columns, std::string& out) const {
  for (const std::string& column : columns) {
    out += ',';
    const auto leaf = leaf_of(column);
    if (!leaf) continue;
    if (shape_->types[*leaf] == RecordLeafType::kText) {
      out += csv_text_cell(text_at(*leaf));
    } else {
      append_leaf_number(shape_->types[*leaf], number_at(*leaf), out);
    }
  }
}

Json Record::json() const {
  if (shape_ == nullptr) return {};
  Json json = shape_->skeleton;
  visit_leaves(json, [&](Json& cell) {
    const auto leaf = cell.get<std::size_t>();
    const double number = number_at(leaf);
    switch (shape_->types[leaf]) {
      case RecordLeafType::kReal:
        cell = std::isnan(number) ? Json() : Json(number);
        break;
      case RecordLeafType::kInteger:
        cell = static_cast<std::int64_t>(number);
        break;
      case RecordLeafType::kBoolean:
        cell = number != 0;
        break;
      case RecordLeafType::kText:
        cell = text_at(leaf);
    }
  });
  visit_estimates(json, [](Json& estimate) {
    if (estimate["reliable"].get<bool>()) estimate.erase("reliable");
  });
  return json;
}

Records::Records(std::size_t size) : shape_of_(size), values_(size) {}
Records::~Records() = default;

void Records::set(std::size_t index, const Json& json) {
  FlatRecord flat;
  flat.add(json);
  const std::string_view numbers(reinterpret_cast<const char*>(flat.numbers.data()),
                                 flat.numbers.size() * sizeof(double));
  values_.put(index, std::string(numbers) + flat.texts.bytes);

  const std::lock_guard lock(shapes_mutex_);
  std::unique_ptr<RecordShape>& shape = shapes_[flat.signature];
  if (!shape) shape = shape_of_record(json, std::move(flat.types));
  for (auto& [leaf, count] : shape->marked) count += flat.numbers[leaf] == 0 ? 1 : 0;
  shape_of_[index] = shape.get();
}

Record Records::operator[](std::size_t index) const {
  return {shape_of_.at(index), values_.get(index)};
}

std::vector<std::string> Records::columns() const {
  std::vector<std::string> columns;
  std::unordered_set<const RecordShape*> seen{nullptr};
  for (const RecordShape* shape : shape_of_) {
    if (!seen.insert(shape).second) continue;
    // A new column goes after the one that it follows in its record.
    const std::unordered_set<std::string> known(columns.begin(), columns.end());
    auto next = columns.begin();
    for (const std::string& name : shape->names) {
      if (!known.contains(name)) {
        next = columns.insert(next, name) + 1;
      } else if (const auto found = std::find(next, columns.end(), name); found != columns.end()) {
        next = found + 1;
      }
    }
  }
  std::erase_if(columns, [&](const std::string& name) {
    return name.ends_with(kReliableSuffix) &&
           times_marked(name.substr(0, name.size() - kReliableSuffix.size())) == 0;
  });
  return columns;
}

std::size_t Records::times_marked(const std::string& figure) const {
  const std::string column = figure + std::string(kReliableSuffix);
  std::size_t count = 0;
  for (const auto& [signature, shape] : shapes_) {
    const auto leaf = shape->leaves.find(column);
    if (leaf != shape->leaves.end()) count += shape->marked.at(leaf->second);
  }
  return count;
}

std::size_t Records::first_marked(const std::string& figure) const {
  std::size_t index = 0;
  while ((*this)[index].estimate(figure).reliable) ++index;
  return index;
}

}  // namespace firmwatt
