// A refit of a site model, as a row of numbers that is a small part of a whole model's. It keeps
// the original's envelopes and peaks. The row has the correlations, and then for each series its
// persistence, its spread, its harmonics, and how each table differs from the original's at a few
// of the knots. The rows follow the model's own numbers in Parameters::site_model, so that whoever
// passes a model on passes its refits too.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/processes/site/model.hpp"

namespace firmwatt {

std::vector<double> site_refit_row(const SiteModel& original, const SiteModel& refit);

/// These take a stored model. They throw InputError if it cannot be used.
std::size_t site_refits_held(std::span<const double> stored);
/// `row` 0 is the original, and the refits count from 1.
SiteModel refitted_site_model(std::span<const double> stored, std::size_t row);

/// Every refit shares the model's own faults, so their spread cannot show those. On years that the
/// fit had not seen, its sizes of a battery erred by about 3% on average. This adds that error to
/// the shifts of such an `energy`, with alternating signs, so that it adds in squares.
void add_site_model_error(std::span<double> shifts, double energy);

}  // namespace firmwatt
