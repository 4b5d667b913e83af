#include "engine/processes/refits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <memory>
#include <span>

#include "engine/parameters/quoting.hpp"
#include "engine/parameters/settings.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/site/site_refit.hpp"
#include "engine/processes/uncertain.hpp"
#include "firmwatt/errors.hpp"
#include "kernels/random/splitmix.hpp"

namespace firmwatt {
namespace {

bool refits_returns(const Parameters& p) {
  return p.refit_names.size() == 1 && p.refit_names[0] == "returns";
}

/// The rows of refit_values, beside the parameters that they belong to.
class RefitRows {
 public:
  struct Column {
    std::span<double> values;  ///< The parameter's own.
    std::size_t offset = 0;    ///< In a row.
    bool is_uncertain = false;
  };

  /// The columns point into `p`.
  RefitRows(Parameters& p, const std::vector<std::string>& names, std::span<const double> values)
      : values_(values) {
    const std::vector<Setting> settings = settings_of(p);
    for (const std::string& name : names) {
      const auto setting = std::ranges::find(settings, name, &Setting::name);
      const std::span<double> own = setting == settings.end() || is_refit_setting(name)
                                        ? std::span<double>()
                                        : reals(*setting);
      if (own.empty()) refuse(quote_cell(name) + " is no parameter that has a fitted value");
      columns.push_back({own, width_, setting->serves(p.process)});
      width_ += own.size();
    }
    if (values.size() % width_ != 0)
      refuse(fmt::format("{} values do not fill rows of {}", values.size(), width_));
    for (Column& column : columns) {
      column.is_uncertain =
          column.is_uncertain && std::ranges::equal(column.values, cells(0, column));
    }
  }

  [[nodiscard]] std::size_t rows() const { return values_.size() / width_; }
  [[nodiscard]] std::span<const double> cells(std::size_t row, const Column& column) const {
    return values_.subspan(row * width_ + column.offset, column.values.size());
  }

  std::vector<Column> columns;

 private:
  static std::span<double> reals(const Setting& setting) {
    if (auto* const* real = std::get_if<double*>(&setting.value)) return {*real, 1};
    if (auto* const* list = std::get_if<std::vector<double>*>(&setting.value)) return **list;
    auto* const* optional = std::get_if<std::optional<double>*>(&setting.value);
    return optional != nullptr && **optional ? std::span(&***optional, 1) : std::span<double>();
  }

  [[noreturn]] static void refuse(const std::string& reason) {
    throw InputError(
        phrase("refit_names and refit_values cannot be used: {}; make them again with fit, or give "
               "--refits 0",
               reason));
  }

  std::span<const double> values_;
  std::size_t width_ = 0;
};

/// The runs are twice as long as the blocks of a path, so that most of those are still measured
/// ones.
std::vector<double> resampled_returns(const Parameters& p, std::size_t refit) {
  const std::size_t count = p.returns.size();
  const auto usual = static_cast<std::size_t>(std::cbrt(static_cast<double>(count)));
  const std::size_t block = std::min(2 * (p.block_steps > 0 ? p.block_steps : usual),
                                     std::max<std::size_t>(count / 8, 1));
  std::vector<double> returns;
  returns.reserve(count);
  for (const std::size_t place : resampled_places(count, block, refit))
    returns.push_back(p.returns[place]);
  return returns;
}

}  // namespace

std::vector<std::string> fitted_names(const Parameters& p) {
  if (p.process > Process::kJump || p.refit_names.empty() || refits_returns(p) ||
      p.refit_values.empty())
    return {};
  Parameters own = p;
  const RefitRows table(own, p.refit_names, p.refit_values);
  std::vector<std::string> names;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    if (table.columns[i].is_uncertain) names.push_back(p.refit_names[i]);
  }
  return names;
}

std::size_t refits_held(const Parameters& p) {
  if (p.process == Process::kSite) return site_refits_held(p.site_model);
  if (p.process == Process::kBootstrap) return refits_returns(p) ? kMostRefits : 0;
  if (fitted_names(p).empty()) return 0;
  Parameters own = p;
  return RefitRows(own, p.refit_names, p.refit_values).rows() - 1;
}

std::size_t refit_count(const Parameters& p) {
  return p.refits == 0 ? 0 : std::min<std::size_t>(p.refits, refits_held(p));
}

Parameters refitted(const Parameters& p, std::size_t row) {
  Parameters other = p;
  other.refits = 0;
  other.refit_names = {};
  other.refit_values = other.refit_errors = {};
  // A control variate needs the controller to be right about the process.
  other.control_variates = false;
  const bool is_site = p.process == Process::kSite;
  if (is_site) other.site_model = refitted_site_model(p.site_model, 0).encoded();
  other.believed = std::make_shared<const Parameters>(other);
  if (row == 0) return other;
  if (is_site) {
    other.site_model = refitted_site_model(p.site_model, row).encoded();
  } else if (p.process == Process::kBootstrap) {
    other.returns = resampled_returns(p, row - 1);
  } else {
    const RefitRows table(other, p.refit_names, p.refit_values);
    for (const RefitRows::Column& column : table.columns) {
      if (column.is_uncertain) std::ranges::copy(table.cells(row, column), column.values.begin());
    }
    keep_relative_uncertainty(p, other);
  }
  return other;
}

void make_certain(Parameters& p, std::string_view name) {
  const auto found = std::ranges::find(p.refit_names, name);
  if (found == p.refit_names.end()) return;
  std::vector<double> kept;
  if (p.refit_names.size() > 1 && !p.refit_values.empty()) {
    const RefitRows table(p, p.refit_names, p.refit_values);
    const RefitRows::Column* dropped = &table.columns[found - p.refit_names.begin()];
    for (std::size_t row = 0; row < table.rows(); ++row) {
      for (const RefitRows::Column& column : table.columns) {
        if (&column != dropped)
          std::ranges::copy(table.cells(row, column), std::back_inserter(kept));
      }
    }
  }
  p.refit_values = std::move(kept);
  if (p.refit_errors.size() == p.refit_names.size())
    p.refit_errors.erase(p.refit_errors.begin() + (found - p.refit_names.begin()));
  p.refit_names.erase(found);
}

std::vector<std::size_t> resampled_places(std::size_t items, std::size_t block, std::size_t refit,
                                          std::size_t reach) {
  using kernels::kGoldenGamma;
  const std::size_t choices = reach < items / 2 ? 2 * reach + 1 : items;
  std::uint64_t state = kernels::split_mix((refit + 1) * kGoldenGamma);
  std::vector<std::size_t> places;
  places.reserve(items);
  while (places.size() < items) {
    state += kGoldenGamma;
    const std::size_t start =
        places.size() + items - choices / 2 + kernels::split_mix(state) % choices;
    for (std::size_t i = 0; i < block && places.size() < items; ++i)
      places.push_back((start + i) % items);
  }
  return places;
}

}  // namespace firmwatt
