// A figure is one named number or list in a study's result. A study declares its figures once, in a
// table that mirrors its result struct, and every output walks that table.
#pragma once

#include <cmath>
#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <typeinfo>
#include <variant>
#include <vector>

#include "engine/studies/growth.hpp"
#include "firmwatt/results.hpp"

namespace firmwatt {

/// A result struct, or a struct within one, whose type only its table knows.
struct Part {
  void* address = nullptr;
  const std::type_info* type = nullptr;

  template <typename Struct>
  static Part of(Struct& value) {
    return {&value, &typeid(Struct)};
  }
  template <typename Struct>
  [[nodiscard]] Struct& as() const {
    if (*type != typeid(Struct)) throw std::logic_error("a table of figures names another struct");
    return *static_cast<Struct*>(address);
  }
};

/// A figure in one result. It holds the first type if the result lacks the figure.
using FigureValue = std::variant<std::monostate, Estimate*, double*, std::uint64_t*, bool*,
                                 std::string_view, std::vector<double>*, Part, std::vector<Part>>;

/// Where a figure lies in its struct.
struct Member {
  template <typename Struct, typename Value>
  Member(Value Struct::*member)
      : find([member](Part part, bool add) { return value_of(part.as<Struct>().*member, add); }),
        blank(part_type<Value>()),
        bytes(sizeof(Value)),
        struct_bytes(sizeof(Struct)) {}
  /// For a word that is derived from the struct.
  template <typename Struct>
  Member(std::string_view (*word)(const Struct&))
      : find([word](Part part, bool) { return word(part.as<Struct>()); }),
        blank(std::string_view()) {}
  /// For a struct that no member pointer can name.
  explicit Member(std::function<Part(Part)> inner)
      : find([inner = std::move(inner)](Part outer, bool) { return inner(outer); }),
        blank(Part()) {}

  /// With `add`, an optional member that is absent is made first.
  std::function<FigureValue(Part, bool add)> find;
  /// It holds the type that `find` gives, and must not be read.
  FigureValue blank;
  /// The sizes of the member and of its struct, by which a test finds a member that has no row.
  std::size_t bytes = 0;
  std::size_t struct_bytes = 0;

 private:
  template <typename Value>
  static FigureValue value_of(Value& value, bool add) {
    if constexpr (requires { value.reset(); }) {
      if (!value && add) value = typename Value::value_type();
      return value ? value_of(*value, add) : FigureValue();
    } else if constexpr (std::is_same_v<Value, std::string>) {
      return std::string_view(value);
    } else if constexpr (std::is_constructible_v<FigureValue, Value*>) {
      return &value;
    } else if constexpr (requires { value.size(); }) {
      std::vector<Part> items;
      items.reserve(value.size());
      for (auto& item : value) items.push_back(Part::of(item));
      return items;
    } else {
      return Part::of(value);
    }
  }
  template <typename Value>
  static FigureValue part_type() {
    static Value sample{};
    static const FigureValue kBlank = value_of(sample, true);
    return kBlank;
  }
};

/// How an estimate is made from a tally. With kOwn, the study's own code makes and checks it.
enum class Statistic : std::uint8_t {
  kOwn,
  kMean,
  kStd,
  kSkewness,
  kKurtosis,
  kProbability,
  kCover,
  /// These two take a column of the steps that paths survive, up to its upper limit. They are the
  /// share of paths that survive all the steps, and the mean.
  kSurvival,
  kSurvivalTime
};

struct Estimator {
  Statistic statistic = Statistic::kOwn;
  std::size_t column = 0;  ///< Of the simulation, and so the tally's place.
  double scale = 1;        ///< From the column's unit to the figure's.
  Growth growth = Growth::kNone;
  /// For a mean: what the column is taken to lie within, should all paths give one value. Equal
  /// limits say that the column cannot vary.
  std::optional<std::array<double, 2>> limits{};
  double most = HUGE_VAL;  ///< What no path can exceed, in the figure's unit.
  /// For a cover that --importance can serve: the column that the twins have when it does.
  std::optional<std::size_t> twins{};

  [[nodiscard]] bool is_certain() const { return limits && (*limits)[0] == (*limits)[1]; }
};

/// Which way a figure is better, in a comparison.
enum class Preference : std::uint8_t { kLow, kHigh, kNeither };

/// Adds an item to a list in `owner`, for a bin with so many paths or for a count of steps.
using ItemMaker = std::function<Part(Part owner, std::size_t number, std::uint64_t paths)>;

struct FigureSpec;
using FigureTable = std::vector<FigureSpec>;

struct FigureSpec {
  /// In JSON. An empty key puts the members of an estimate or a part beside their neighbours.
  std::string_view key;
  /// In text, where {name} stands for a parameter's value. Without one, text leaves the figure out.
  std::string_view label;
  std::string_view unit;
  Member member;
  Estimator estimator{};
  bool applies = true;
  FigureTable parts{};  ///< The table of a part, or of each item of a list.
  /// What a list's items can be called, if they hold estimates: see item_name.
  std::function<std::vector<std::string>()> item_names{};
  Preference preference = Preference::kLow;
  /// For a list that the table fills: with an item for each bin of the design's `binning` that has
  /// paths, or without a binning, for each step of a survival curve.
  ItemMaker add_item{};
  std::optional<std::size_t> binning{};
};

/// The row, and all within it, with another preference than the usual one.
FigureSpec preferring(Preference preference, FigureSpec figure);

/// A row for a list that the table fills. No flag can name its items before a run.
FigureSpec filled_list(std::string_view key, Member member, std::optional<std::size_t> binning,
                       ItemMaker add_item, FigureTable parts);

/// A row for a struct within the result, or for a list of structs.
inline FigureSpec part(std::string_view key, Member member, FigureTable parts, bool applies = true,
                       std::function<std::vector<std::string>()> item_names = {}) {
  return {key, "", "", std::move(member), {}, applies, std::move(parts), std::move(item_names)};
}

/// Whether a figure with this key names the item that holds it, and so has no name of its own.
inline bool is_label_key(std::string_view key) { return key == "probability" || key == "name"; }

/// A figure's *name* is its keys joined by '_', with an item's label or else its index for a key.
/// It heads the figure's column in CSV, and is what flags such as --metric take.
std::string joined_name(const std::string& prefix, std::string_view key);
/// What the names of the figures within an item of a list start with. `figures` is the item's
/// table.
std::string item_name(const std::string& list, const FigureTable& figures, Part item,
                      std::size_t index);

using EstimateVisitor = std::function<void(const FigureSpec&, const std::string& name, Estimate&)>;

/// Visits the estimates that apply, in the table's order. With `add`, absent ones are made first.
void for_each_estimate(const FigureTable& figures, Part result, const EstimateVisitor& visit,
                       bool add = false, const std::string& prefix = "");

/// Each estimate and each plain number by its name. The latter have an error of 0.
std::map<std::string, Estimate> figures_by_name(const FigureTable& figures, Part result);

/// The name of every estimate that some result could have.
std::vector<std::string> estimate_names(const FigureTable& figures, const std::string& prefix = "");

/// The figure that a CSV column belongs to, such as `buffer` for buffer_std_error. Null if none.
const FigureSpec* figure_of_column(const FigureTable& figures, std::string_view column);

}  // namespace firmwatt
