// firmwatt._engine: runs a command in this process. It knows no parameter and no figure by name.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <memory>
#include <mutex>
#include <nlohmann/json.hpp>
#include <utility>

#include "commands/files/side_files.hpp"
#include "commands/files/typed_command.hpp"
#include "commands/request.hpp"
#include "engine/parameters/suggestion.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/errors.hpp"
#include "firmwatt/version.hpp"
#include "io/results/csv.hpp"
#include "io/text/layout.hpp"
#include "python/conversion.hpp"
#include "python/functions.hpp"
#include "report/studies/units.hpp"

namespace firmwatt {
namespace {

namespace nb = nanobind;

using Texts = std::vector<std::string>;
using Lists = std::map<std::string, Texts>;

const std::vector<Command>& offered_commands() {
  static const std::vector<Command> commands = [] {
    std::vector<Command> all = all_commands();
    all.push_back(evaluate_command());
    return all;
  }();
  return commands;
}

const Command& find_command(const std::string& name) {
  const auto found = std::ranges::find(offered_commands(), name, &Command::name);
  if (found == offered_commands().end()) throw InputError("'" + name + "' is not a command");
  return *found;
}

/// For each command its settings, then its other flags, as help shows them, and each with the text
/// of its default and its unit. A flag may share the name of a setting.
nb::dict declarations() {
  nb::dict all;
  for (const Command& command : offered_commands()) {
    const Request defaults(command);
    nb::list rows;
    const auto add = [&](const FlagSpec& flag, const std::string& usual, std::string_view unit) {
      rows.append(nb::make_tuple(flag.name, flag.placeholder, phrase(flag.help), flag.repeatable,
                                 usual, unit));
    };
    for (const Setting& setting : defaults.settings) {
      if (!is_offered(defaults, setting)) continue;
      // A setting that acts by being given has no default to show.
      const bool has_default = is_in_force(setting, static_cast<Study>(command.studies));
      add(describe_setting(setting, command.studies),
          has_default ? default_text(setting, command.studies) : "", setting.unit);
    }
    for (const Flag* flag : defaults.flags) add(*flag, "", "");
    all[command.name.c_str()] = rows;
  }
  return all;
}

/// Results that hold every figure of the table, each with some value of its type.
Json example_results(const FigureTable& figures) {
  Json results = Json::object();
  for (const FigureSpec& figure : figures) {
    const FigureValue& type = figure.member.blank;
    Json value = example_results(figure.parts);
    if (std::holds_alternative<std::vector<Part>>(type)) value = Json::array({value});
    if (std::holds_alternative<Estimate*>(type)) value = estimate_json({});
    if (std::holds_alternative<double*>(type)) value = 0.0;
    if (std::holds_alternative<std::uint64_t*>(type)) value = 0;
    if (std::holds_alternative<bool*>(type)) value = false;
    if (std::holds_alternative<std::string_view>(type)) value = "";
    if (std::holds_alternative<std::vector<double>*>(type)) value = Json::array({0.0});
    results.update(figure.key.empty() ? value : Json::object({{figure.key, value}}));
  }
  return results;
}

/// Such results for each study, by its name. The stubs take their types from them.
nb::object study_examples() {
  Json examples;
  for (const StudyDescription* study : all_studies())
    examples[study->name] = example_results(study->outline);
  return python_object(examples);
}

/// The cells of a record by the names of their CSV columns. With `whole_figures`, an object with a
/// "value" stays whole. With `most_items`, so does a list, unless it is a short one of estimates.
nb::dict flattened(nb::handle record, bool whole_figures, std::optional<std::size_t> most_items) {
  const auto is_estimate = [](const Json& json) { return json.contains("ci95"); };
  const auto is_whole = [&](const Json& json) {
    if (!json.is_array()) return whole_figures && json.contains("value");
    return most_items &&
           (json.size() > *most_items || !std::all_of(json.begin(), json.end(), is_estimate));
  };
  nb::dict cells;
  for_each_cell(
      json_of(record),
      [&](const std::string& name, const Json& cell) {
        cells[python_text(name)] = python_object(cell);
      },
      "", is_whole);
  return cells;
}

/// What a sweep of the study shows by default; nothing for a caller's own.
Texts headline(const std::string& name) {
  const StudyDescription* study = study_named(name);
  return study != nullptr ? study->headline : Texts();
}

/// Of a figure, by its name in the CSV, where powers are in kW.
std::string figure_unit(const std::string& name, const std::string& figure) {
  const StudyDescription* study = study_named(name);
  return study != nullptr ? unit_of_column(study->outline, figure, UnitOfPower::kKw) : "";
}

Json axis_json(const plot::Axis& axis) {
  return {{"label", axis.label},
          {"unit", axis.unit},
          {"log", axis.log},
          {"categories", axis.categories}};
}

/// As firmwatt/_drawing.py takes it.
Json panel_json(const plot::Panel& panel) {
  Json json{{"title", panel.title},
            {"x", axis_json(panel.x)},
            {"y", axis_json(panel.y)},
            {"series", Json::array()}};
  for (const plot::Series& series : panel.series) {
    Json points = Json::array();
    for (const plot::Point& point : series.points) {
      const plot::Interval ends = point.interval.value_or(plot::Interval{NAN, NAN});
      if (point.after_gap) points.push_back({NAN, NAN, NAN, NAN, true});
      points.push_back({point.x, point.y, ends.low, ends.high, point.reliable});
    }
    json["series"].push_back(Json::array({series.name, static_cast<int>(series.mark), points}));
  }
  if (panel.map) {
    json["colour"] = axis_json(panel.map->colour);
    for (const plot::Cell& cell : panel.map->cells)
      json["cells"].push_back({cell.x, cell.y, cell.value.value_or(NAN), cell.reliable});
  }
  if (panel.reference) json["reference"] = Json::array({panel.reference->name, panel.reference->y});
  return json;
}

/// A matrix that keeps the engine's memory alive.
nb::object owning_array(const std::shared_ptr<std::vector<double>>& values, std::size_t columns) {
  using Held = std::shared_ptr<std::vector<double>>;
  const nb::capsule owner(new Held(values),
                          [](void* held) noexcept { delete static_cast<Held*>(held); });
  return nb::cast(
      nb::ndarray<nb::numpy, double>(values->data(), {values->size() / columns, columns}, owner));
}

/// One run of a command. One thread runs it, while others may watch it and stop it.
class Call {
 public:
  /// `frames` holds the columns of each table in memory, by the name that stands for its path.
  /// `code` is the OwnCode of firmwatt/_own_code.py.
  Call(const std::string& command, Texts words, const nb::dict& flags, Lists repeated,
       nb::dict frames, nb::object code)
      : arguments_{&find_command(command), {}, std::move(repeated), std::move(words)},
        frames_(std::move(frames)),
        code_(std::move(code)) {
    for (const auto [name, own] : nb::cast<nb::dict>(code_.attr("parameters"))) {
      const auto [value, is_whole] = nb::cast<std::pair<std::optional<double>, bool>>(own);
      own_[nb::cast<std::string>(name)] = {value, is_whole};
    }
    for (const auto [place, function] : nb::cast<nb::dict>(code_.attr("functions")))
      arguments_.functions[nb::cast<std::size_t>(place)] = study_of(function);
    for (const auto [name, value] : flags)
      arguments_.flags[nb::cast<std::string>(name)] = value_of(value);
    for (const auto [name, columns] : frames_)
      arguments_.frames[nb::cast<std::string>(name)] = frame_of(columns);
  }

  /// Returns the outcome's document, or its sample paths as an array that owns the engine's memory.
  nb::object run() {
    const auto [document, paths] = perform();
    frames_ = nb::dict();
    code_ = nb::none();
    if (!paths) return python_object(document);
    const Parameters& p = request_->parameters;
    const nb::object rows = owning_array(paths, p.steps + 1);
    return p.each_plant ? rows.attr("reshape")(p.paths, -1, p.steps + 1) : rows;
  }

  /// The names of each path's figures and an array with a column for each, once, or else None.
  nb::object take_per_path() {
    const std::shared_ptr<PathFigures> figures = std::exchange(per_path_, nullptr);
    if (!figures) return nb::none();
    return nb::make_tuple(figures->names,
                          owning_array({figures, &figures->values}, figures->names.size()));
  }

  /// Each message, after whether it is a warning.
  [[nodiscard]] nb::list messages() const {
    nb::list all;
    for (const auto& [severity, message] : messages_)
      all.append(nb::make_tuple(severity == Severity::kWarning, python_text(message)));
    return all;
  }

  /// A fragment for a notebook, a whole page and its plots, if the result has a report.
  [[nodiscard]] nb::object pages() const {
    if (!page_) return nb::none();
    Json made;
    {
      const nb::gil_scoped_release released;
      const report::Page page = with_short_command(page_(), *request_);
      made = Json::array({report::to_fragment(page), report::to_html(page), Json::array()});
      for (const report::Plot& plot : page.plots) made[2].push_back(panel_json(plot.panel));
    }
    return python_object(made);
  }

  std::pair<std::uint64_t, std::uint64_t> progress() {
    const std::lock_guard lock(mutex_);
    return progress_;
  }

  void stop() { stop_ = true; }

 private:
  void adopt_own_code() {
    const nb::gil_scoped_acquire held;
    Request& request = *request_;
    request.parameters.own = own_;
    if (nb::cast<bool>(code_.attr("each_plant"))) request.parameters.each_plant = true;
    request.policies =
        policies_of(nb::cast<nb::dict>(code_.attr("policies")), request.execution.isa);
    if (!request.policies) return;
    request.typed_command.clear();
    if (request.command->studies == kEveryStudy) return;
    // A single run has one table, with which it repeats.
    std::exchange(request.policies, {})(request.parameters, 0);
    request.parameters.own.clear();
  }

  /// Does the work without the GIL, and keeps its messages and the means to make its page.
  std::pair<Json, std::shared_ptr<std::vector<double>>> perform() {
    const nb::gil_scoped_release released;
    request_ = std::make_unique<Request>(std::exchange(arguments_, {arguments_.command}),
                                         [this](Severity severity, const std::string& message) {
                                           messages_.emplace_back(severity, shown_message(message));
                                         });
    adopt_own_code();
    request_->output.clear();
    request_->quiet = false;
    request_->execution.stop = &stop_;
    request_->execution.progress = [this](std::uint64_t done, std::uint64_t total) {
      const std::lock_guard lock(mutex_);
      progress_ = {done, total};
    };
    const Outcome outcome = run_command(*request_);
    if (!outcome.failure.empty()) throw InputError(outcome.failure);
    if (!outcome.document)
      throw InputError("the config asks for a dry run, which only the command line offers");
    write_side_files(*request_, outcome);
    for (const std::string& warning : outcome.warnings) warn(*request_, warning);
    per_path_ = outcome.per_path;
    page_ = outcome.page;
    if (page_ && outcome.is_large) page_ = [page = page_()] { return page; };
    return {outcome.paths ? Json() : outcome.document(), outcome.paths};
  }

  Arguments arguments_;
  nb::dict frames_;  ///< Keeps the arrays alive until the run has read them.
  nb::object code_;  ///< Likewise the functions, which no page calls.
  std::map<std::string, OwnParameter> own_;
  std::shared_ptr<PathFigures> per_path_;
  std::unique_ptr<Request> request_;
  std::vector<std::pair<Severity, std::string>> messages_;
  std::function<report::Page()> page_;
  std::atomic<bool> stop_ = false;
  std::mutex mutex_;
  std::pair<std::uint64_t, std::uint64_t> progress_;
};

void translate_input_error(const std::exception_ptr& error, void* /*payload*/) {
  try {
    std::rethrow_exception(error);
  } catch (const InputError& refusal) {
    PyErr_SetObject(PyExc_ValueError, python_text(shown_message(refusal.what())).ptr());
  }
}

void define_module(nb::module_& module) {
  choose_spelling(Spelling::kKeywords);
  nb::register_exception_translator(translate_input_error);
  // A notebook keeps its results until the very end, which is no leak.
  nb::set_leak_warnings(false);
  module.def("version", version);
  module.def("declarations", declarations);
  module.def("study_examples", study_examples);
  module.attr("EVERY_CASE") = kEveryCase;
  module.def("headline", headline);
  module.def("figure_unit", figure_unit);
  module.def("suggestion", suggestion);
  module.def("progress_line", progress_line);
  module.def("is_rounding_noise", is_rounding_noise);
  module.def("rounded_to_error", rounded_to_error);
  module.def("flattened", flattened, nb::arg("record"), nb::arg("whole_figures") = false,
             nb::arg("most_items") = nb::none());
  nb::class_<Call>(module, "Call")
      .def(nb::init<const std::string&, Texts, const nb::dict&, Lists, nb::dict, nb::object>())
      .def("messages", &Call::messages)
      .def("run", &Call::run)
      .def("take_per_path", &Call::take_per_path)
      .def("pages", &Call::pages)
      .def("progress", &Call::progress)
      .def("stop", &Call::stop);
}

}  // namespace
}  // namespace firmwatt

// NOLINTNEXTLINE(performance-unnecessary-value-param): the macro declares the parameter.
NB_MODULE(_engine, module) { firmwatt::define_module(module); }
