// A *refit* is a model that was fitted again to a resampled copy of its record. The spread of a
// figure over the refits shows how much another record would have changed it.
//
// Parameters::refit_names says which parameters were fitted. Parameters::refit_values has a row of
// their values for the original fit, and then one for each refit. A parameter that no longer has
// the original's value was overridden, and is certain. The name "returns" stands alone, and needs
// no rows, as those are the record itself. A site model holds its own rows: see
// site/site_refit.hpp.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "firmwatt/parameters.hpp"

namespace firmwatt {

/// Whether the setting decides only the total intervals, and no path of the run itself.
inline bool is_refit_setting(std::string_view name) { return name.starts_with("refit"); }

/// Of refit_names, those that have rows of their own and still have their fitted values.
std::vector<std::string> fitted_names(const Parameters& p);

/// How many refits the parameters hold, whatever `refits` asks for. It is 0 if the process has no
/// fitted parameter. Throws InputError if the names and the values do not belong together.
std::size_t refits_held(const Parameters& p);

/// How many of them a run uses.
std::size_t refit_count(const Parameters& p);

/// The parameters with no refits, and with a controller that keeps to the original fit. The model
/// is that of `row`, where 0 is the original and the refits count from 1.
Parameters refitted(const Parameters& p, std::size_t row);

/// Takes the parameter of this name out of the refits, if it is among them.
void make_certain(Parameters& p, std::string_view name);

/// The places of the items in one refit's copy of a record, by the circular block bootstrap of
/// Politis and Romano (1992): runs of `block` neighbours, each from a random start. With a `reach`,
/// a run starts within so many items of the place that it fills, which keeps the seasons in balance
/// (Paparoditis and Politis, "Local block bootstrap", 2002). No seed changes it.
std::vector<std::size_t> resampled_places(std::size_t items, std::size_t block, std::size_t refit,
                                          std::size_t reach = SIZE_MAX);

}  // namespace firmwatt
