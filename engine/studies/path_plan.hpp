// The plan of a study on paths, from its simulation, its sample design and its table of figures.
#pragma once

#include "engine/parameters/stress.hpp"
#include "engine/studies/interval_checks.hpp"
#include "engine/studies/study.hpp"

namespace firmwatt {

/// A value is known only to the width of the sketch's bins, which is less than this share of it.
inline constexpr double kSketchRounding = 2e-3;

/// What a table's estimates are made from.
struct Evidence {
  const Parameters& p;
  const SampleDesign& design;
  std::span<const Tally> tallies;
};

/// Makes each estimate that has an estimator in the table, calls `complete`, marks those that
/// should not be trusted, and fills the table's lists. `deviations` may be null.
void make_figures(const FigureTable& figures, const Evidence& evidence, IntervalChecks& checks,
                  Part result, const std::function<void()>& complete, Deviations* deviations);

/// A column for each mean and each cover in the table, unless an earlier one has that column.
std::vector<PathColumn> path_columns_of(const FigureTable& figures, const std::string& prefix = "");

/// `table` gives the table of figures for the parameters. `complete`, unless null, adds what the
/// table cannot: closed forms, lists, control variates and doubts of the study's own. It finds the
/// table's estimates made, and they are checked after it.
template <typename Result, typename Table>
Plan path_plan(const Parameters& p, const SampleDesign& design, Simulation simulation, Table table,
               void (*complete)(const Parameters&, std::span<const Tally>, IntervalChecks&,
                                Result&)) {
  auto summarise = [p, design, complete, table, law = LogLaw(p)](std::span<const Tally> tallies,
                                                                 Deviations* deviations) {
    Result result{};
    IntervalChecks checks(p, law, tallies[0].count(), design.group);
    // The table is made here, since freeing its many small parts on another thread would stall
    // both.
    make_figures(
        table(p), {p, design, tallies}, checks, Part::of(result),
        [&] {
          if (complete != nullptr) complete(p, tallies, checks, result);
        },
        deviations);
    checks.marks.append_warnings(result.warnings);
    warn_of_process(p, result.warnings);
    return result;
  };
  // The parameters can hold a long record, so two functions share this one.
  const auto shared = std::make_shared<decltype(summarise)>(std::move(summarise));
  return {with_design(std::move(simulation), design),
          [shared](std::span<const Tally> tallies) { return (*shared)(tallies, nullptr); },
          [p, table = std::move(table)] { return path_columns_of(table(p)); },
          [shared](std::span<const Tally> tallies) {
            Deviations deviations;
            (*shared)(tallies, &deviations);
            return deviations;
          }};
}

}  // namespace firmwatt
