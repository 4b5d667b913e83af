// What `firmwatt bench` measures, and the file that keeps it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/results/json.hpp"

namespace firmwatt::bench {

/// In place of a study: nothing but fused multiply-adds, counted lane by lane.
inline constexpr const char* kPeak = "fma_peak";

/// In place of a study: the hedge of four correlated plants.
inline constexpr const char* kFourPlants = "four_plants";
inline constexpr std::size_t kMaxRepeats = 50;

struct Measurement {
  std::string study;
  std::string isa;
  std::string precision;
  std::string backend;  ///< Empty for the peak.
  std::uint64_t threads = 1;
  /// Path-steps per second, or the peak's FMAs per second, in each repeat.
  std::vector<double> rates{};
  /// Vector operations in one step of the kernel, where they have been counted.
  std::optional<double> operations{};

  /// Such as hedge/avx512/f64/openmp/threads:1.
  [[nodiscard]] std::string name() const;
  [[nodiscard]] double median() const;
  /// The interquartile range, as a share of the median.
  [[nodiscard]] double spread() const;
};

/// How soon one thread pins a figure down.
struct Accuracy {
  static constexpr double kAimedError = 0.001;  ///< A standard error, as a share of the value.

  std::string figure;
  bool importance = false;
  /// Of a whole run to that error, in each repeat. Those of plain paths are scaled from a short
  /// run.
  std::vector<double> seconds{};

  [[nodiscard]] double median() const;
  /// 1 / (relative error² × seconds), as in OpenMC.
  [[nodiscard]] double figure_of_merit() const {
    return 1 / (kAimedError * kAimedError * median());
  }
};

/// When and with what a report was measured.
struct Context {
  std::string date;  ///< In UTC, as ISO 8601.
  std::string compiler;
  std::string commit;  ///< "unknown" if the build was not of a git checkout.
  std::uint64_t cores = 0;
};

struct Report {
  std::string version;
  std::string cpu;
  std::vector<Measurement> measurements{};
  std::optional<Context> context{};  ///< Reports of release 0.1.0 have none.
  std::string scenario{};            ///< The flags that leave the default one.
  std::vector<Accuracy> accuracies{};

  /// Null if the report has none of this name.
  [[nodiscard]] const Measurement* find(const std::string& name) const;
  /// The first measurement that is not a peak, or null.
  [[nodiscard]] const Measurement* first_study() const;
  /// The peak of one thread in the measurement's instruction set and precision, or null.
  [[nodiscard]] const Measurement* peak_for(const Measurement& measurement) const;
  /// The FMAs that the measurement's threads could have done in the time of one path-step.
  [[nodiscard]] std::optional<double> fma_slots(const Measurement& measurement) const;
  /// The share of those slots that the kernel's operations fill.
  [[nodiscard]] std::optional<double> share_of_peak(const Measurement& measurement) const;
};

/// Interpolates between the values, of which there must be at least one.
double quantile_of(std::vector<double> values, double probability);

/// The part of the document under "results".
Json report_json(const Report& report);

/// The part under "run".
Json run_json(const Report& report);

/// Reads a whole document. Throws InputError, naming `source`, if it is not a usable report.
Report parse_report(const std::string& text, const std::string& source);

}  // namespace firmwatt::bench
