// What --importance adds to a study when it aims at the reliability.
#pragma once

#include "engine/sampling/steering/twins.hpp"
#include "engine/studies/study.hpp"

namespace firmwatt {

/// Appends two columns: the twins' figure, which is tallied with their weights, and those weights.
void add_twin_columns(const Parameters& p, kernels::Target target, TailFigure figure,
                      Simulation& simulation);

/// The row of the table for what the twins were worth.
FigureSpec importance_row(Member member, bool applies);

/// `twins` is the tally of their figure. Warns if plain paths would have done as well.
ImportanceFigures importance_figures(const Parameters& p, const Tally& twins,
                                     std::vector<std::string>& warnings);

}  // namespace firmwatt
