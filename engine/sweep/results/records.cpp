#include "engine/sweep/results/records.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>
#include <unordered_map>
#include <unordered_set>

#include "engine/output/csv.hpp"

namespace firmwatt {

enum class RecordLeafType : char { kReal, kInteger, kBoolean, kText };

struct RecordLeaf {
  RecordLeafType type;
  std::size_t slot;  ///< Among the record's texts if it is one, and else among its numbers.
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

struct Records::Shape {
  Json skeleton;  ///< A record with the index of each leaf in its place.
  std::vector<RecordLeafType> types;
  std::vector<std::string> names{};
  std::unordered_map<std::string, RecordLeaf> by_name{};

  void name_leaves() {
    std::array<std::size_t, 2> slots{};
    std::vector<RecordLeaf> leaves;
    leaves.reserve(types.size());
    for (const RecordLeafType type : types)
      leaves.push_back({type, slots[type == RecordLeafType::kText ? 1 : 0]++});
    for_each_cell(skeleton, [&](const std::string& name, const Json& leaf) {
      names.push_back(name);
      by_name.emplace(name, leaves[leaf.get<std::size_t>()]);
    });
  }

  static const RecordLeaf* find(const Shape* shape, const std::string& name) {
    if (shape == nullptr) return nullptr;
    const auto found = shape->by_name.find(name);
    return found == shape->by_name.end() ? nullptr : &found->second;
  }
};

Records::Records(std::size_t size) : records_(size) {}
Records::~Records() = default;

void Records::set(std::size_t index, Json json) {
  Record record;
  std::vector<RecordLeafType> types;
  visit_leaves(json, [&](Json& leaf) {
    if (leaf.is_string()) {
      types.push_back(RecordLeafType::kText);
      record.texts.push_back(leaf.get<std::string>());
    } else if (leaf.is_boolean()) {
      types.push_back(RecordLeafType::kBoolean);
      record.numbers.push_back(leaf.get<bool>() ? 1 : 0);
    } else {
      types.push_back(leaf.is_number_integer() ? RecordLeafType::kInteger : RecordLeafType::kReal);
      record.numbers.push_back(leaf.is_null() ? std::numeric_limits<double>::quiet_NaN()
                                              : leaf.get<double>());
    }
    leaf = types.size() - 1;
  });
  record.numbers.shrink_to_fit();

  const std::lock_guard lock(shapes_mutex_);
  auto shape = std::ranges::find_if(
      shapes_, [&](const auto& known) { return known->types == types && known->skeleton == json; });
  if (shape == shapes_.end()) {
    shape =
        shapes_.insert(shape, std::make_unique<Shape>(Shape{std::move(json), std::move(types)}));
    (*shape)->name_leaves();
  }
  record.shape = shape->get();
  records_[index] = std::move(record);
}

std::vector<std::string> Records::columns() const {
  std::vector<std::string> columns;
  std::unordered_set<const Shape*> seen{nullptr};
  for (const Record& record : records_) {
    if (!seen.insert(record.shape).second) continue;
    // A new column goes after the one that it follows in its record.
    const std::unordered_set<std::string> known(columns.begin(), columns.end());
    auto next = columns.begin();
    for (const std::string& name : record.shape->names) {
      if (!known.contains(name)) {
        next = columns.insert(next, name) + 1;
      } else if (const auto found = std::find(next, columns.end(), name); found != columns.end()) {
        next = found + 1;
      }
    }
  }
  return columns;
}

bool Records::has(std::size_t index, const std::string& column) const {
  return Shape::find(records_[index].shape, column) != nullptr;
}

std::optional<double> Records::number(std::size_t index, const std::string& column) const {
  const Record& record = records_[index];
  const RecordLeaf* leaf = Shape::find(record.shape, column);
  if (leaf == nullptr || leaf->type == RecordLeafType::kText) return std::nullopt;
  const double number = record.numbers[leaf->slot];
  return std::isfinite(number) ? std::optional(number) : std::nullopt;
}

std::string Records::text(std::size_t index, const std::string& column) const {
  const Record& record = records_[index];
  const RecordLeaf* leaf = Shape::find(record.shape, column);
  std::string text;
  if (leaf == nullptr) return text;
  if (leaf->type == RecordLeafType::kText) return record.texts[leaf->slot];
  append_leaf_number(leaf->type, record.numbers[leaf->slot], text);
  return text;
}

void Records::append_csv(std::size_t index, const std::vector<std::string>& columns,
                         std::string& out) const {
  const Record& record = records_[index];
  for (const std::string& column : columns) {
    out += ',';
    const RecordLeaf* leaf = Shape::find(record.shape, column);
    if (leaf == nullptr) continue;
    if (leaf->type == RecordLeafType::kText) {
      out += csv_text_cell(record.texts[leaf->slot]);
    } else {
      append_leaf_number(leaf->type, record.numbers[leaf->slot], out);
    }
  }
}

}  // namespace firmwatt
