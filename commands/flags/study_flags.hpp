// The flags that several commands share, other than those of measured data.
#pragma once

#include <string>
#include <string_view>

#include "analysis/sweep/cases/spacing.hpp"
#include "commands/flags/flag.hpp"
#include "firmwatt/parameters.hpp"

namespace firmwatt {

/// As the value of --per-path, it keeps the figures in the outcome and writes no file.
inline constexpr std::string_view kInMemory = "<memory>";

// clang-format off

/// Every command takes these.
struct CommonFlags : FlagGroup {
  CommonFlags() : FlagGroup(kOutputTopic) {}
  TextFlag format{this, "format", "NAME", "Form of the output"};
  OutputFlag output{this, "output", "Write to this file, in the format of its extension"};
  TextFlag config{this, "config", "FILE", "Read parameters from a TOML file or a JSON result; flags override it"};
  SwitchFlag quiet{this, "quiet", "Show no progress bar and no warnings"};
};

/// What is written beside the result, or in its place. A command takes these one by one.
struct ViewFlags : FlagGroup {
  ViewFlags() : FlagGroup(kOutputTopic) {}
  OutputFlag report{this, "report", "Also write one HTML page: conclusion, figures, plots and command"};
  SwitchFlag embed_record{this, "embed_record", "Put a site's record in the report's command, so that it needs no file"};
  OutputFlag plot{this, "plot", "Draw a sweep as SVG: lines for one parameter, a heat map for two"};
  OutputFlag per_path{this, "per_path", "Also write each path's figures, as .npy or .csv"};
  TextFlag trace{this, "trace", "INDEX", "Print this one path step by step; paths count from 0"};
  RepeatedFlag metric{this, "metric", "NAME,...", "Figures of a sweep to print and draw, named as in its CSV"};
  SwitchFlag lines{this, "lines", "Draw two parameters as a family of lines instead"};
  SwitchFlag dry_run{this, "dry_run", "Only show the number of cases, and the expected time and memory"};
};

struct RunFlags : FlagGroup {
  RunFlags() : FlagGroup(kRunTopic) {}
  RealFlag target_error{this, "target_error", "X", "In place of --paths, run until the standard error is this small", {0, 1e60, true}};
  TextFlag target_metric{this, "target_metric", "NAME", "Figure of that error, named as in the CSV (default: the main mean)"};
  CountFlag max_paths{this, "max_paths", "N",
      "Give up on that error after this many paths (default " + std::to_string(ErrorTarget().max_paths) + ")", {1, kMaxPaths}};
  OutputFlag checkpoint{this, "checkpoint", "Save the run here as it goes; the same command resumes it"};
  RealFlag checkpoint_interval{this, "checkpoint_interval", "SECONDS", "Time between saves (default 2)", {0, 1e6}};
  TextFlag shard{this, "shard", "I/N", "Run share I of N, counted from 1, and write it to --output for merge"};
};

/// The cases of a sweep or a comparison.
struct CaseFlags : FlagGroup {
  CaseFlags() : FlagGroup("Cases") {}
  RepeatedFlag vary{this, "vary", "NAME=VALUES", "Vary a parameter over A,B,... or LOW:HIGH:COUNT[:log]; several make a grid"};
  CountFlag latin{this, "latin", "N",
      "Sample the ranges that have no count, LOW:HIGH[:log], at N points of a Latin hypercube", {1, kMaxCases}};
  TextFlag table{this, "cases", "FILE", "Table with a row for each case and a column for each parameter"};
  RepeatedFlag listed{this, "case", "NAME=X,...", "One more case"};
  TextFlag study{this, "study", "NAME", "The study, where a config has to name it"};
};

/// Tables that fill in a study's parameters. A command takes these one by one.
struct TableFlags : FlagGroup {
  TableFlags() : FlagGroup(kDataTopic) {}
  TextFlag units{this, "units", "FILE", "Table with the columns name, mean, and variance or std"};
  TextFlag covariance{this, "covariance", "FILE", "Square table of covariances, with or without names"};
  TextFlag holdings{this, "holdings", "FILE", "Policy of your own: a table with the columns hours, power and units, or low and high for a no-trade band"};
  TextFlag durations{this, "durations", "FILE", "Lengths of outages: a table with the columns hours and probability"};
  TextFlag plants{this, "plants", "FILE", "Several plants: a table with the columns name, p0, mu, sigma and maybe role"};
  TextFlag correlations{this, "correlations", "FILE", "Square table of the plants' correlations, with or without names"};
  TextFlag weights_from{this, "weights_from", "FILE", "JSON result of allocate, whose weights are your shares of the plants"};
  RealFlag holdout{this, "holdout", "X", "Share of the last rows kept back to test the weights (default 0.3)", {0, 1}};
};

// clang-format on

}  // namespace firmwatt
