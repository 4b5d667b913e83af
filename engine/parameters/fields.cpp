#include "engine/parameters/fields.hpp"

#include <algorithm>

namespace firmwatt {
namespace {

struct FieldWriter {
  void operator()(const double* real) { out.real(*real); }
  void operator()(const std::uint64_t* count) { out.number(*count); }
  void operator()(const std::string* text) { out.text(*text); }
  void operator()(const std::optional<double>* real) {
    if (*real) out.real(**real);
  }
  template <typename Item>
  void operator()(const std::vector<Item>* list) {
    for (const Item& item : *list) (*this)(&item);
  }
  void operator()(const Choice& choice) { out.text(choice.names.at(*choice.value)); }

  ByteWriter out;
};

struct FieldReader {
  void operator()(double* real) { *real = in.real(); }
  void operator()(std::uint64_t* count) { *count = in.number(); }
  void operator()(std::string* text) { *text = in.text(); }
  void operator()(std::optional<double>* real) {
    *real = in.at_end() ? std::nullopt : std::optional(in.real());
  }
  template <typename Item>
  void operator()(std::vector<Item>* list) {
    list->clear();
    while (!in.at_end()) (*this)(&list->emplace_back());
  }
  void operator()(const Choice& choice) {
    const auto found = std::ranges::find(choice.names, in.text());
    ByteReader::require(found != choice.names.end());
    *choice.value = static_cast<std::uint8_t>(found - choice.names.begin());
  }

  ByteReader in;
};

}  // namespace

Fields fields_of(Study study, Parameters parameters) {
  parameters.base_power = parameters.base_power.value_or(parameters.demand);
  Fields fields;
  for (const Setting& setting : settings_of(parameters)) {
    if ((setting.studies & study) == 0) continue;
    FieldWriter writer;
    if (is_in_force(setting, study)) std::visit(writer, setting.value);
    fields.emplace(setting.name, std::move(writer.out.bytes));
  }
  return fields;
}

Parameters with_fields(Parameters parameters, const Fields& fields) {
  const std::vector<Setting> settings = settings_of(parameters);
  for (const auto& [name, value] : fields) {
    const auto setting = std::ranges::find(settings, name, &Setting::name);
    if (setting == settings.end())
      throw InputError("it has a parameter that this release lacks; use a newer firmwatt");
    if (setting->given != nullptr) {
      *setting->given = !value.empty();
      if (value.empty()) continue;
    }
    std::visit(FieldReader{ByteReader(value)}, setting->value);
  }
  return parameters;
}

void write_fields(const Fields& fields, ByteWriter& out) {
  out.number(fields.size());
  for (const auto& [name, value] : fields) {
    out.text(name);
    out.text(value);
  }
}

Fields read_fields(ByteReader& in) {
  Fields fields;
  for (std::size_t left = in.length(); left > 0; --left) {
    const std::string name(in.text());
    fields[name] = in.text();
  }
  return fields;
}

}  // namespace firmwatt
