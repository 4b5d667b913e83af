#include "bench/machine/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "engine/parameters/wording.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/errors.hpp"
#include "io/config/parse_json.hpp"

namespace firmwatt::bench {
namespace {

/// A value of the document, with its place there for messages.
struct ReportField {
  const Json& json;
  const std::string& source;
  std::string path;

  [[noreturn]] void refuse(const std::string& wanted) const {
    constexpr std::size_t kShown = 40;
    const std::string found = json.is_structured()
                                  ? fmt::format("an {} of {}", json.type_name(), json.size())
                                  : json.dump(-1, ' ', true).substr(0, kShown);
    throw InputError(fmt::format("{}: {} is {}; it must be {}", source, path, found, wanted));
  }

  [[nodiscard]] ReportField member(const std::string& key) const {
    const std::string place = path.empty() ? key : path + '.' + key;
    if (!json.contains(key)) {
      throw InputError(phrase("{} lacks {}; give a file saved by firmwatt bench --output {}",
                              source, place, "FILE.json"));
    }
    return {json[key], source, place};
  }

  [[nodiscard]] std::vector<ReportField> items(std::size_t most) const {
    if (!json.is_array() || json.empty() || json.size() > most)
      refuse(fmt::format("a list of 1 to {} items", most));
    std::vector<ReportField> fields;
    for (const Json& item : json)
      fields.push_back({item, source, fmt::format("{}[{}]", path, fields.size())});
    return fields;
  }

  [[nodiscard]] std::string text() const {
    if (!json.is_string()) refuse("a string");
    std::string text = json.get<std::string>();
    if (std::ranges::any_of(text, [](unsigned char c) { return c < ' '; }))
      refuse("free of control characters");
    return text;
  }

  [[nodiscard]] std::string one_of(std::initializer_list<std::string_view> names) const {
    std::string name = text();
    if (std::ranges::count(names, name) == 0)
      refuse(fmt::format("one of \"{}\"", fmt::join(names.begin(), names.end(), "\", \"")));
    return name;
  }

  [[nodiscard]] std::uint64_t count() const {
    if (!json.is_number_unsigned() || json == 0) refuse("a whole number above 0");
    return json.get<std::uint64_t>();
  }

  [[nodiscard]] double positive() const {
    if (!json.is_number() || json < 1e-30 || json > 1e30) refuse("a number from 1e-30 to 1e30");
    return json.get<double>();
  }
};

Measurement parse_measurement(const ReportField& field) {
  const ReportField study = field.member("study");
  if (study.text() != kPeak && study.text() != kFourPlants && study_named(study.text()) == nullptr)
    study.refuse(fmt::format("one of \"{}\", \"{}\"", kPeak, study_names("\", \"")));
  Measurement measurement{study.text(), field.member("isa").one_of({"avx512", "avx2", "portable"}),
                          field.member("precision").one_of({"f64", "f32"}),
                          field.member("backend").one_of({"openmp", "tbb", ""}),
                          field.member("threads").count()};
  for (const ReportField& rate : field.member("rates").items(kMaxRepeats))
    measurement.rates.push_back(rate.positive());
  const ReportField operations = field.member("operations");
  if (!operations.json.is_null()) measurement.operations = operations.positive();
  return measurement;
}

Json number_or_null(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

}  // namespace

double quantile_of(std::vector<double> values, double probability) {
  std::ranges::sort(values);
  const double place = probability * static_cast<double>(values.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  return std::lerp(values[below], values[std::min(below + 1, values.size() - 1)],
                   place - static_cast<double>(below));
}

std::string Measurement::name() const {
  const std::string variant = fmt::format("{}/{}/{}", study, isa, precision);
  return study == kPeak ? variant : fmt::format("{}/{}/threads:{}", variant, backend, threads);
}

double Measurement::median() const { return quantile_of(rates, 0.5); }

double Measurement::spread() const {
  return (quantile_of(rates, 0.75) - quantile_of(rates, 0.25)) / median();
}

double Accuracy::median() const { return quantile_of(seconds, 0.5); }

const Measurement* Report::find(const std::string& name) const {
  const auto found = std::ranges::find(measurements, name, &Measurement::name);
  return found == measurements.end() ? nullptr : &*found;
}

const Measurement* Report::first_study() const {
  const auto found =
      std::ranges::find_if(measurements, [](const Measurement& m) { return m.study != kPeak; });
  return found == measurements.end() ? nullptr : &*found;
}

const Measurement* Report::peak_for(const Measurement& measurement) const {
  return find(Measurement{kPeak, measurement.isa, measurement.precision, ""}.name());
}

std::optional<double> Report::fma_slots(const Measurement& measurement) const {
  const Measurement* peak = peak_for(measurement);
  if (peak == nullptr || measurement.study == kPeak) return std::nullopt;
  return peak->median() * static_cast<double>(measurement.threads) / measurement.median();
}

std::optional<double> Report::share_of_peak(const Measurement& measurement) const {
  const std::optional<double> slots = fma_slots(measurement);
  if (!slots || !measurement.operations) return std::nullopt;
  return *measurement.operations / *slots;
}

Json report_json(const Report& report) {
  Json measurements = Json::array();
  for (const Measurement& m : report.measurements) {
    measurements.push_back({{"name", m.name()},
                            {"study", m.study},
                            {"isa", m.isa},
                            {"precision", m.precision},
                            {"backend", m.backend},
                            {"threads", m.threads},
                            {"median", m.median()},
                            {"spread", m.rates.size() > 1 ? Json(m.spread()) : Json()},
                            {"fma_slots", number_or_null(report.fma_slots(m))},
                            {"operations", number_or_null(m.operations)},
                            {"share_of_peak", number_or_null(report.share_of_peak(m))},
                            {"rates", m.rates}});
  }
  Json json{{"cpu", report.cpu}, {"measurements", measurements}};
  if (!report.scenario.empty()) json["scenario"] = report.scenario;
  for (const Accuracy& accuracy : report.accuracies) {
    json["time_to_accuracy"].push_back({{"figure", accuracy.figure},
                                        {"importance", accuracy.importance},
                                        {"relative_error", Accuracy::kAimedError},
                                        {"median", accuracy.median()},
                                        {"figure_of_merit", accuracy.figure_of_merit()},
                                        {"seconds", accuracy.seconds}});
  }
  return json;
}

Json run_json(const Report& report) {
  Json json{{"version", report.version}};
  if (const std::optional<Context>& context = report.context) {
    json.update({{"date", context->date},
                 {"compiler", context->compiler},
                 {"commit", context->commit},
                 {"cores", context->cores}});
  }
  return json;
}

Report parse_report(const std::string& text, const std::string& source) {
  constexpr std::size_t kMaxMeasurements = 200;
  const Json document = parse_json(text, source);
  const ReportField root{document, source, ""};
  if (const ReportField format = root.member("format"); format.json != kFormatVersion)
    format.refuse(fmt::format("{}, the format that this release reads", kFormatVersion));
  if (const ReportField study = root.member("study"); study.json != "bench")
    study.refuse("\"bench\", as in a file saved by firmwatt bench");
  const ReportField results = root.member("results");
  const ReportField run = root.member("run");
  Report report{run.member("version").text(), results.member("cpu").text()};
  if (run.json.contains("date")) {
    report.context = {run.member("date").text(), run.member("compiler").text(),
                      run.member("commit").text(), run.member("cores").count()};
  }
  if (results.json.contains("scenario")) report.scenario = results.member("scenario").text();
  for (const ReportField& field : results.member("measurements").items(kMaxMeasurements)) {
    Measurement measurement = parse_measurement(field);
    if (report.find(measurement.name()) != nullptr) {
      throw InputError(
          fmt::format("{}: {} repeats {}; keep one", source, field.path, measurement.name()));
    }
    report.measurements.push_back(std::move(measurement));
  }
  if (!results.json.contains("time_to_accuracy")) return report;
  for (const ReportField& field : results.member("time_to_accuracy").items(kMaxMeasurements)) {
    Accuracy accuracy{field.member("figure").text(), field.member("importance").json == true};
    for (const ReportField& time : field.member("seconds").items(kMaxRepeats))
      accuracy.seconds.push_back(time.positive());
    report.accuracies.push_back(std::move(accuracy));
  }
  return report;
}

}  // namespace firmwatt::bench
