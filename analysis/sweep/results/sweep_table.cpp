#include "analysis/sweep/results/sweep_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "engine/scheduling/team.hpp"
#include "engine/statistics/bytes.hpp"
#include "io/results/csv.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kRowsPerBlock = 32;

/// Calls `use` for each row below `rows`. The rows of a block go in order, on one thread.
void for_each_row(const Execution& execution, std::size_t rows,
                  const std::function<void(std::size_t)>& use) {
  const std::size_t blocks = (rows + kRowsPerBlock - 1) / kRowsPerBlock;
  Team::create(execution.backend, execution.threads, blocks)
      ->run_or_throw(blocks, [&](std::uint64_t block) {
        const std::size_t end = std::min<std::size_t>(rows, (block + 1) * kRowsPerBlock);
        for (std::size_t row = block * kRowsPerBlock; row < end; ++row) use(row);
      });
}

/// Writes the rows in order, and holds the text of only one batch at a time.
void write_rows(const Execution& execution, std::size_t rows, std::size_t cells,
                const Writer& write, const std::function<void(std::size_t, std::string&)>& append) {
  const std::size_t batch = rows_per_batch(cells);
  std::vector<std::string> pieces(batch / kRowsPerBlock);
  for (std::size_t first = 0; first < rows; first += batch) {
    for_each_row(execution, std::min(batch, rows - first),
                 [&](std::size_t row) { append(first + row, pieces[row / kRowsPerBlock]); });
    for (std::string& piece : pieces) {
      write(piece);
      piece.clear();
    }
  }
}

/// The varied parameters come first, in the order given.
std::vector<std::string> varied_first(std::vector<std::string> columns, const Sweep& sweep) {
  auto rest = columns.begin();
  for (const Variable& variable : sweep.variables()) {
    const bool list = !variable.is_number() && variable.kind != Variable::Kind::kChoice;
    rest = std::stable_partition(rest, columns.end(), [&](const std::string& column) {
      return list ? column.starts_with(variable.name + '_') : column == variable.name;
    });
  }
  return columns;
}

}  // namespace

Campaign campaign_of(const Sweep& sweep) {
  return {.study = sweep.study(),
          .size = sweep.size(),
          .parameters = [&sweep](std::uint64_t index) { return sweep.parameters(index); },
          .description = one_line_json(sweep.json())};
}

std::size_t rows_per_batch(std::size_t cells) {
  constexpr std::size_t kCellsPerBatch = 1 << 20;
  return kRowsPerBlock *
         std::clamp<std::size_t>(kCellsPerBatch / kRowsPerBlock / (cells + 1), 4, 256);
}

SweepTable::SweepTable(const Sweep& sweep, Execution execution)
    : sweep_(&sweep),
      execution_(std::move(execution)),
      outcomes_(sweep.size()),
      figures_(sweep.size()),
      remarks_(sweep.size()) {}

CaseReceiver SweepTable::receiver() {
  return [this](std::uint64_t index, const CaseResult& found) {
    outcomes_.at(index) = {found.paths, found.result.has_value(), found.target_reached};
    if (!found.result) return remarks_.put(index, found.refusal);
    figures_.set(index, results_json(*found.result));
    ByteWriter out;
    for (const std::string& warning : found.result->warnings()) out.text(warning);
    remarks_.put(index, std::move(out.bytes));
  };
}

std::string SweepTable::status(std::size_t index) const {
  if (outcomes_[index].ok) return "ok";
  // A spreadsheet takes a cell that starts with a flag's dashes for a formula.
  const std::string reason = remarks_.get(index);
  return reason.substr(reason.starts_with("--") ? 2 : 0);
}

std::vector<std::string> SweepTable::warnings(std::size_t index) const {
  std::vector<std::string> warnings;
  if (!outcomes_[index].ok) return warnings;
  const std::string bytes = remarks_.get(index);
  for (ByteReader in(bytes); !in.at_end();) warnings.emplace_back(in.text());
  return warnings;
}

bool SweepTable::has_target() const {
  return std::ranges::any_of(outcomes_,
                             [](const Outcome& row) { return row.target_reached.has_value(); });
}

Json SweepTable::parameters_run(std::size_t index) const {
  Json json = sweep_->parameters_json(index);
  if (outcomes_[index].target_reached) json["paths"] = outcomes_[index].paths;
  return json;
}

void SweepTable::write_csv(const Writer& write, const Records* more) const {
  Records inputs(sweep_->size());
  for_each_row(execution_, sweep_->size(),
               [&](std::size_t index) { inputs.set(index, parameters_run(index)); });
  const std::vector<std::string> parameters = varied_first(inputs.columns(), *sweep_);
  const bool targeted = has_target();
  const std::vector<std::string> figures = figures_.columns();
  std::string header = sweep_->has_labels() ? "format,label" : "format";
  for (const std::string& name : parameters) {
    const bool shared = figure_of_column(sweep_->study()->outline, name) != nullptr;
    header += (shared ? ",parameters_" : ",") + name;
  }
  header += targeted ? ",status,target_reached" : ",status";
  for (const std::string& name : figures) header += ',' + csv_text_cell(name);
  const std::vector<std::string> further =
      more != nullptr ? more->columns() : std::vector<std::string>();
  for (const std::string& name : further) header += ',' + csv_text_cell(name);
  write(header + ",warnings\n");
  const std::size_t cells = parameters.size() + figures.size();
  write_rows(execution_, sweep_->size(), cells, write, [&](std::size_t index, std::string& piece) {
    piece += std::to_string(kFormatVersion);
    if (sweep_->has_labels()) piece += ',' + csv_text_cell(sweep_->label(index));
    inputs[index].append_csv(parameters, piece);
    piece += ',' + csv_text_cell(status(index));
    if (targeted) piece += outcomes_[index].target_reached.value_or(false) ? ",true" : ",false";
    figures_[index].append_csv(figures, piece);
    if (more != nullptr) (*more)[index].append_csv(further, piece);
    piece += ',' + csv_text_cell(fmt::to_string(fmt::join(warnings(index), "; "))) + '\n';
  });
}

Json SweepTable::case_json(std::size_t index) const {
  Json row = Json::object();
  if (sweep_->has_labels()) row["label"] = sweep_->label(index);
  // Room for every key, since an ordered object copies its members when it grows.
  row.get_ref<Json::object_t&>().reserve(6);
  row["parameters"] = parameters_run(index);
  row["status"] = status(index);
  const Outcome& found = outcomes_[index];
  if (found.target_reached) row["target_reached"] = *found.target_reached;
  row["results"] = figures_[index].json();
  row["warnings"] = warnings(index);
  return row;
}

Json SweepTable::json(const std::optional<ErrorTarget>& target) const {
  Json document = document_json("sweep", sweep_->json(), Json::object(), run_json(run));
  if (target) document["target"] = target_json(*target);
  Json& cases = document["results"]["cases"];
  for (std::size_t index = 0; index < sweep_->size(); ++index) cases.push_back(case_json(index));
  return document;
}

void SweepTable::write_json(const std::optional<ErrorTarget>& target, const Writer& write) const {
  write(fmt::format(
      "{{\n  \"format\": {},\n  \"study\": \"sweep\",\n  \"parameters\": {},\n  \"results\": "
      "{{\"cases\": [",
      kFormatVersion, one_line_json(sweep_->json())));
  const std::size_t cells = figures_.columns().size();
  write_rows(execution_, sweep_->size(), cells, write, [&](std::size_t index, std::string& piece) {
    piece += (index == 0 ? "\n    " : ",\n    ") + one_line_json(case_json(index));
  });
  write("\n  ]},\n");
  if (target) {
    write(fmt::format("  \"target\": {},\n", one_line_json(target_json(*target))));
  }
  write(fmt::format("  \"run\": {}\n}}\n", one_line_json(run_json(run))));
}

}  // namespace firmwatt
