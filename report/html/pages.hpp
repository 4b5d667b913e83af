// The page of each command. `parameters` are those of its JSON result.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/results/json.hpp"
#include "report/html/page.hpp"

namespace firmwatt {

struct BacktestReport;
struct BacktestVerdict;
struct FitResult;
struct MeasuredFile;
class SweepTable;

namespace bench {
struct Comparison;
struct Report;
}  // namespace bench

namespace validation {
struct Report;
}

namespace report {

/// Runs the study's first few paths again, to draw them.
Page study_page(const Parameters& parameters, const AnyResult& result,
                const Execution& execution = {});

struct SweepView {
  std::vector<std::string> metrics{};  ///< Empty for the study's usual ones.
  bool lines = false;                  ///< Two parameters as lines, not as a heat map.
  std::optional<ErrorTarget> target{};
};

Page sweep_page(const SweepTable& table, const SweepView& view = {});

Page validation_page(const Json& parameters, const validation::Report& report, std::string verdict,
                     const Execution& execution);

/// Speed against threads. The report needs a first_study().
plot::Figure scaling_figure(const bench::Report& report);

/// `comparison` may be null.
Page bench_page(const Json& parameters, const bench::Report& report,
                const bench::Comparison* comparison);

Page fit_page(const Json& parameters, const MeasuredFile& file, const FitResult& result);
/// `document` is the backtest's JSON result.
Page backtest_page(const Json& document, const MeasuredFile& file, const BacktestVerdict& result,
                   const BacktestReport& report);

}  // namespace report
}  // namespace firmwatt
