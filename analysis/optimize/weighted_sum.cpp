#include "analysis/optimize/weighted_sum.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <optional>
#include <string_view>

#include "analysis/sweep/cases/variable.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/statistics/total_interval.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

/// Whether the character ends a factor. A sign may also be an exponent's, as in 1e-3, and a hyphen
/// may lie within a name, as in battery-energy.
bool is_sum_operator(std::string_view text, std::size_t at) {
  const auto is = [&](int (*kind)(int), std::size_t place) {
    return place < text.size() && kind(static_cast<unsigned char>(text[place])) != 0;
  };
  if (text[at] != '+' && text[at] != '-') return text[at] == '*';
  if (at >= 2 && is(isdigit, at - 2) && (text[at - 1] == 'e' || text[at - 1] == 'E')) return false;
  return text[at] == '+' || at == 0 || !is(isalpha, at - 1) || !is(isalpha, at + 1);
}

/// Whether the hyphen at `at` is a minus after all: a whole name lies before it, and no longer name
/// goes on across it. `rest` starts with the factor.
bool follows_whole_name(std::string_view rest, std::size_t at, const NameTest& is_name) {
  const auto is_name_to = [&](std::size_t end) {
    return is_name(std::string(trim_cell(rest.substr(0, end))));
  };
  if (rest[at] != '-' || !is_name_to(at)) return false;
  while (at < rest.size() && rest[at] == '-') {
    at = rest.find_first_of("+-*", at + 1);
    if (is_name_to(at)) return false;
  }
  return true;
}

void add_scaled(std::optional<double>& sum, const std::optional<double>& part, double weight) {
  if (weight != 0) sum = sum && part ? std::optional(*sum + weight * *part) : std::nullopt;
}

void add_scaled(IntervalEnds& sum, const IntervalEnds& part, double weight) {
  for (const std::size_t end : {0, 1})
    add_scaled(sum[end], part[weight > 0 ? end : 1 - end], weight);
}

}  // namespace

std::vector<WeightedTerm> parse_weighted_sum(const std::string& text, const NameTest& is_name) {
  std::vector<WeightedTerm> terms(1);
  for (std::size_t at = 0, start = 0; at <= text.size(); ++at) {
    if (at < text.size() && !is_sum_operator(text, at) &&
        !follows_whole_name(std::string_view(text).substr(start), at - start, is_name))
      continue;
    const std::string_view factor = trim_cell(std::string_view(text).substr(start, at - start));
    const char sign = at < text.size() ? text[at] : '*';
    start = at + 1;
    if (factor.empty() && sign == '-') {
      terms.back().weight *= -1;
      continue;
    }
    const std::optional<long double> number = spelled_number(factor);
    if (!number && (factor.empty() || factor.find_first_of("()/^") != std::string_view::npos ||
                    std::isdigit(static_cast<unsigned char>(factor[0])) != 0)) {
      throw InputError(
          fmt::format("{} cannot be read; write a name, or a sum of products such as '900*scale + "
                      "400*battery_energy', with no brackets or division",
                      quote_cell(text)));
    }
    if (number) {
      terms.back().weight *= static_cast<double>(*number);
    } else {
      terms.back().names.emplace_back(factor);
    }
    if (sign != '*') terms.push_back({sign == '-' ? -1.0 : 1.0});
  }
  if (std::ranges::all_of(terms, [](const WeightedTerm& term) { return term.names.empty(); }))
    throw InputError(quote_cell(text) + " names no parameter and no figure");
  return terms;
}

Estimate weighted_sum(const std::vector<WeightedTerm>& terms,
                      const std::function<Estimate(const std::string&)>& value_of) {
  Estimate sum = certain(0);
  for (const WeightedTerm& term : terms) {
    double weight = term.weight;
    Estimate figure = certain(1);
    const auto is_exact = [](const Estimate& one) {
      return one.std_error == 0.0 && one.ci95[0] == one.ci95[1] && one.reliable;
    };
    for (const std::string& name : term.names) {
      const Estimate factor = value_of(name);
      if (is_exact(factor)) {
        weight *= factor.value.value();
      } else if (is_exact(figure)) {
        figure = factor;
      } else {
        throw InputError(fmt::format("{} multiplies two estimates; a term may hold only one",
                                     fmt::join(term.names, "*")));
      }
    }
    add_scaled(sum.value, figure.value, weight);
    add_scaled(sum.std_error, figure.std_error, std::abs(weight));
    if (figure.total_ci95 && !sum.total_ci95) sum.total_ci95 = sum.ci95;
    if (sum.total_ci95) add_scaled(*sum.total_ci95, widest_interval(figure), weight);
    add_scaled(sum.ci95, figure.ci95, weight);
    sum.reliable = sum.reliable && (figure.reliable || weight == 0);
  }
  if (!std::isfinite(sum.value.value() + sum.ci95[0].value_or(0) + sum.ci95[1].value_or(0)))
    throw InputError("the sum overflows; give smaller weights");
  return sum;
}

}  // namespace firmwatt
