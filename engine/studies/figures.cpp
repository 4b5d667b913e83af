#include "engine/studies/figures.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/statistics/estimates.hpp"

namespace firmwatt {
namespace {

/// What follows `key` and a '_' in the name, if the name starts with that key.
std::optional<std::string_view> after_key(std::string_view name, std::string_view key) {
  if (key.empty()) return name;
  if (!name.starts_with(key) || (name.size() > key.size() && name[key.size()] != '_'))
    return std::nullopt;
  return name.substr(std::min(name.size(), key.size() + 1));
}

bool holds_estimates(const FigureSpec& figure) {
  return std::holds_alternative<Estimate*>(figure.member.blank) ||
         std::ranges::any_of(figure.parts, holds_estimates);
}

/// Visits each figure that applies and is neither a part nor an item's label.
template <typename Visit>
void for_each_figure(const FigureTable& figures, Part result, bool add, const std::string& prefix,
                     const Visit& visit) {
  for (const FigureSpec& figure : figures) {
    if (!figure.applies || is_label_key(figure.key)) continue;
    const FigureValue value = figure.member.find(result, add && holds_estimates(figure));
    const std::string name = joined_name(prefix, figure.key);
    if (const auto* inner = std::get_if<Part>(&value)) {
      for_each_figure(figure.parts, *inner, add, name, visit);
    } else if (const auto* items = std::get_if<std::vector<Part>>(&value)) {
      for (std::size_t i = 0; i < items->size(); ++i) {
        for_each_figure(figure.parts, (*items)[i], add,
                        item_name(name, figure.parts, (*items)[i], i), visit);
      }
    } else {
      visit(figure, name, value);
    }
  }
}

}  // namespace

std::string joined_name(const std::string& prefix, std::string_view key) {
  return prefix + (prefix.empty() || key.empty() ? "" : "_") + std::string(key);
}

std::string item_name(const std::string& list, const FigureTable& figures, Part item,
                      std::size_t index) {
  if (!is_label_key(figures[0].key)) return joined_name(list, std::to_string(index));
  const FigureValue label = figures[0].member.find(item, false);
  if (const auto* number = std::get_if<double*>(&label))
    return joined_name(list, fmt::to_string(**number));
  return joined_name(list, std::get<std::string_view>(label));
}

FigureSpec preferring(Preference preference, FigureSpec figure) {
  figure.preference = preference;
  for (FigureSpec& inner : figure.parts) inner = preferring(preference, std::move(inner));
  return figure;
}

FigureSpec filled_list(std::string_view key, Member member, std::optional<std::size_t> binning,
                       ItemMaker add_item, FigureTable parts) {
  FigureSpec list = part(key, std::move(member), std::move(parts), true,
                         [] { return std::vector<std::string>(); });
  list.add_item = std::move(add_item);
  list.binning = binning;
  return list;
}

void for_each_estimate(const FigureTable& figures, Part result, const EstimateVisitor& visit,
                       bool add, const std::string& prefix) {
  for_each_figure(figures, result, add, prefix,
                  [&](const FigureSpec& figure, const std::string& name, const FigureValue& value) {
                    if (const auto* estimate = std::get_if<Estimate*>(&value))
                      visit(figure, name, **estimate);
                  });
}

std::map<std::string, Estimate> figures_by_name(const FigureTable& figures, Part result) {
  std::map<std::string, Estimate> named;
  for_each_figure(figures, result, false, "",
                  [&](const FigureSpec&, const std::string& name, const FigureValue& value) {
                    if (const auto* estimate = std::get_if<Estimate*>(&value))
                      named[name] = **estimate;
                    if (const auto* real = std::get_if<double*>(&value))
                      named[name] = certain(**real);
                    if (const auto* count = std::get_if<std::uint64_t*>(&value))
                      named[name] = certain(static_cast<double>(**count));
                    if (const auto* list = std::get_if<std::vector<double>*>(&value)) {
                      for (std::size_t i = 0; i < (*list)->size(); ++i)
                        named[joined_name(name, std::to_string(i))] = certain((**list)[i]);
                    }
                  });
  return named;
}

std::vector<std::string> estimate_names(const FigureTable& figures, const std::string& prefix) {
  std::vector<std::string> names;
  for (const FigureSpec& figure : figures) {
    const std::string name = joined_name(prefix, figure.key);
    if (std::holds_alternative<Estimate*>(figure.member.blank)) names.push_back(name);
    for (const std::string& item :
         figure.item_names ? figure.item_names() : std::vector{std::string()})
      std::ranges::move(estimate_names(figure.parts, joined_name(name, item)),
                        std::back_inserter(names));
  }
  return names;
}

const FigureSpec* figure_of_column(const FigureTable& figures, std::string_view column) {
  for (const FigureSpec& figure : figures) {
    std::optional<std::string_view> rest = after_key(column, figure.key);
    if (!rest || is_label_key(figure.key)) continue;
    const FigureValue& type = figure.member.blank;
    if (std::holds_alternative<std::vector<Part>>(type))
      rest = after_key(*rest, rest->substr(0, rest->find('_')));
    if (const FigureSpec* inner = figure_of_column(figure.parts, rest.value())) return inner;
    const bool is_suffix = *rest == "std_error" || *rest == "exact" || *rest == "reliable" ||
                           rest->starts_with("ci95_") || rest->starts_with("total_ci95_");
    if (figure.parts.empty() &&
        (rest->empty() || is_suffix || std::holds_alternative<std::vector<double>*>(type)))
      return &figure;
  }
  return nullptr;
}

}  // namespace firmwatt
