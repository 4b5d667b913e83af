#include "io/workbook/workbook.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <map>
#include <utility>

#include "firmwatt/errors.hpp"
#include "io/containers/xml_reader.hpp"
#include "io/table/cells.hpp"
#include "io/workbook/cell_text.hpp"

namespace firmwatt {
namespace {

// The names of parts ignore case, and some writers part their folders as Windows does.
std::string part_key(std::string_view path) {
  std::string key(path);
  for (char& c : key) c = c == '\\' ? '/' : static_cast<char>(c >= 'A' && c <= 'Z' ? c + 32 : c);
  return std::filesystem::path("/" + key).lexically_normal().relative_path().string();
}

/// A relationship of one part to another.
struct PartLink {
  std::string id;
  std::string type;
  std::string path;
};

class WorkbookParts {
 public:
  explicit WorkbookParts(const Zip& zip) : zip_(zip) {
    for (std::size_t i = 0; i < zip.members().size(); ++i)
      members_.emplace(part_key(zip.members()[i]), i);
  }

  [[nodiscard]] bool has(std::string_view path) const { return members_.contains(part_key(path)); }

  [[nodiscard]] std::size_t member(std::string_view path) const {
    const auto found = members_.find(part_key(path));
    if (found != members_.end()) return found->second;
    throw InputError(fmt::format("{}: the workbook lacks its part {}; download or save it again",
                                 zip_.name(), quote_cell(path)));
  }

  [[nodiscard]] ByteStream open(std::string_view path) const {
    return zip_.open(member(path), zip_.name());
  }

  /// The links of a part, or those of the whole package for an empty path.
  [[nodiscard]] std::vector<PartLink> links(const std::string& path) const {
    const std::string folder = path.substr(0, path.rfind('/') + 1);
    std::vector<PartLink> found;
    const ElementVisitor add = [&](std::string_view element, XmlAttributes link) {
      if (element != "Relationship") return;
      const std::string target(link["Target"]);
      found.push_back({std::string(link["Id"]), std::string(link["Type"]),
                       part_key(target.starts_with('/') ? target : folder + target)});
    };
    for_each_element(open(fmt::format("{}_rels/{}.rels", folder, path.substr(folder.size()))), add);
    return found;
  }

  /// The part that lists the sheets, if there is one. Only its usual name is xl/workbook.xml.
  [[nodiscard]] std::optional<std::string> book() const {
    if (has("xl/workbook.xml")) return "xl/workbook.xml";
    if (!has("_rels/.rels")) return std::nullopt;
    for (const PartLink& link : links("")) {
      if (!link.type.ends_with("/officeDocument") || !has(link.path)) continue;
      // It might also be a text or a presentation.
      bool lists_sheets = false;
      for_each_element(open(link.path), [&](std::string_view element, XmlAttributes /*about*/) {
        lists_sheets = lists_sheets || element == "sheets";
      });
      return lists_sheets ? std::optional(link.path) : std::nullopt;
    }
    return std::nullopt;
  }

 private:
  const Zip& zip_;
  std::map<std::string, std::size_t> members_;
};

class SharedStringReader final : public XmlReader {
 public:
  SharedStringReader(ByteStream bytes, SharedStrings& strings)
      : XmlReader(std::move(bytes)), strings_(strings) {}

 private:
  void on_start(std::string_view element, XmlAttributes /*attributes*/) override {
    text_.on_start(element);
  }
  void on_text(std::string_view piece) override {
    if (!text_.on_text(piece)) refuse("a text is longer than a cell can be");
  }
  void on_end(std::string_view element) override {
    text_.on_end(element);
    if (element != "si") return;
    strings_.text += text_.finish();
    strings_.starts.push_back(strings_.text.size());
    text_.clear();
  }

  SharedStrings& strings_;
  CellText text_;
};

// A cell's style is an index into <cellXfs>, whose entries name a format in <numFmts>.
std::vector<NumberFormat> read_styles(ByteStream part) {
  std::map<std::size_t, NumberFormat> spelt_out;
  std::vector<NumberFormat> styles;
  bool in_cell_styles = false;
  for_each_element(std::move(part), [&](std::string_view element, XmlAttributes attributes) {
    const std::size_t id = xml_index(attributes["numFmtId"]).value_or(0);
    if (element == "numFmt") spelt_out[id] = number_format_of(attributes["formatCode"]);
    if (element.ends_with("Xfs")) in_cell_styles = element == "cellXfs";
    if (element != "xf" || !in_cell_styles) return;
    const auto found = spelt_out.find(id);
    styles.push_back(found != spelt_out.end() ? found->second : built_in_number_format(id));
  });
  return styles;
}

}  // namespace

bool is_workbook(const Zip& zip) { return WorkbookParts(zip).book().has_value(); }

Workbook::Workbook(Zip zip) : zip_(std::move(zip)) {
  const WorkbookParts parts(zip_);
  std::map<std::string, std::string, std::less<>> sheet_paths;
  std::string strings_path;
  std::string styles_path;
  const std::string book = parts.book().value_or("");
  for (const PartLink& link : parts.links(book)) {
    if (link.type.ends_with("/worksheet")) sheet_paths.emplace(link.id, link.path);
    if (link.type.ends_with("/sharedStrings")) strings_path = link.path;
    if (link.type.ends_with("/styles")) styles_path = link.path;
  }
  for_each_element(parts.open(book), [&](std::string_view element, XmlAttributes about) {
    const auto is_set = [&](const char* name) { return is_listed(about[name], "1|true"); };
    if (element == "workbookPr") from_1904_ = from_1904_ || is_set("date1904");
    if (element == "calcPr") awaits_calculation_ = is_set("fullCalcOnLoad");
    const auto path = sheet_paths.find(about["id"]);
    if (element != "sheet" || path == sheet_paths.end()) return;
    sheets_.push_back({std::string(about["name"]), is_listed(about["state"], "hidden|veryHidden"),
                       parts.member(path->second)});
    sheet_paths.erase(path);
  });
  if (!styles_path.empty()) styles_ = read_styles(parts.open(styles_path));
  // Some writers link to shared strings that they do not write, as no cell needs them.
  if (parts.has(strings_path)) SharedStringReader(parts.open(strings_path), strings_).read_on();
}

std::optional<std::string_view> Workbook::shared_string(std::size_t index) const {
  if (index >= strings_.starts.size() - 1) return std::nullopt;
  return std::string_view(strings_.text)
      .substr(strings_.starts[index], strings_.starts[index + 1] - strings_.starts[index]);
}

}  // namespace firmwatt
