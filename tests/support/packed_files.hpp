// Archives and workbooks, made in memory.
#pragma once

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>

#include <string>
#include <utility>
#include <vector>

namespace firmwatt {

/// The name and the content of each.
using PackedFiles = std::vector<std::pair<std::string, std::string>>;

enum class Packing { kGzip, kZip, kUncompressedZip };

inline std::string packed(const PackedFiles& files, Packing packing) {
  std::string bytes;
  archive* writer = archive_write_new();
  (packing == Packing::kGzip ? archive_write_set_format_raw : archive_write_set_format_zip)(writer);
  if (packing == Packing::kGzip) archive_write_add_filter_gzip(writer);
  if (packing == Packing::kUncompressedZip) archive_write_zip_set_compression_store(writer);
  archive_write_set_bytes_in_last_block(writer, 1);
  const auto append = [](archive*, void* text, const void* block, std::size_t size) {
    static_cast<std::string*>(text)->append(static_cast<const char*>(block), size);
    return static_cast<la_ssize_t>(size);
  };
  archive_write_open(writer, &bytes, nullptr, append, nullptr);
  for (const auto& [name, content] : files) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, name.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, static_cast<la_int64_t>(content.size()));
    archive_write_header(writer, entry);
    archive_write_data(writer, content.data(), content.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  return bytes;
}

inline std::string gzipped(const std::string& text) {
  return packed({{"data", text}}, Packing::kGzip);
}
inline std::string zipped(const PackedFiles& files) { return packed(files, Packing::kZip); }

/// A cell starts with " for a text, with @ and a digit for a number in that style, or with < for
/// XML.
inline std::string sheet_xml(const std::vector<std::vector<std::string>>& rows,
                             const std::string& after_rows = "") {
  std::string xml = "<worksheet><sheetData>";
  for (const auto& row : rows) {
    xml += "<row>";
    for (const std::string& cell : row) {
      if (cell.starts_with('"')) {
        xml += "<c t='inlineStr'><is><t>" + cell.substr(1) + "</t></is></c>";
      } else if (cell.starts_with('@')) {
        xml += fmt::format("<c s='{}'><v>{}</v></c>", cell[1], cell.substr(2));
      } else {
        xml += cell.starts_with('<') ? cell : "<c><v>" + cell + "</v></c>";
      }
    }
    xml += "</row>";
  }
  return xml + "</sheetData>" + after_rows + "</worksheet>";
}

/// Its styles are 1 for a date and time, 2 for a date, 3 for a clock, 4 for per cent, 5 for watts
/// and 6 for watts that are shown as kW. A sheet whose name starts
/// with a dot is hidden. `settings` is XML for the workbook's own part.
inline std::string workbook_of(const PackedFiles& sheets, const std::string& settings = "",
                               const std::string& shared_strings = "") {
  std::string list;
  std::string links =
      "<Relationship Type='/styles' Target='styles.xml'/>"
      "<Relationship Type='/sharedStrings' Target='/xl/sharedStrings.xml'/>";
  PackedFiles parts{{"xl/styles.xml",
                     "<styleSheet><numFmt numFmtId='164' formatCode='0 \"W\"'/>"
                     "<numFmt numFmtId='165' formatCode='0.0, \"kW\"'/><cellStyleXfs><xf "
                     "numFmtId='14'/></cellStyleXfs><cellXfs><xf/>"
                     "<xf numFmtId='22'/><xf numFmtId='14'/><xf numFmtId='20'/><xf numFmtId='9'/>"
                     "<xf numFmtId='164'/><xf numFmtId='165'/></cellXfs></styleSheet>"},
                    {"xl/sharedStrings.xml", "<sst>" + shared_strings + "</sst>"}};
  for (const auto& [name, xml] : sheets) {
    const std::size_t id = parts.size();
    list += fmt::format("<x:sheet name='{}' r:id='{}' state='{}'/>", name, id,
                        name[0] == '.' ? "hidden" : "visible");
    links += fmt::format("<Relationship Id='{0}' Type='/worksheet' Target='s{0}.xml'/>", id);
    parts.emplace_back(fmt::format("xl/s{}.xml", id), xml);
  }
  parts.emplace_back("xl/workbook.xml", "<x:workbook>" + settings + list + "</x:workbook>");
  parts.emplace_back("xl/_rels/workbook.xml.rels", "<Relationships>" + links + "</Relationships>");
  return zipped(parts);
}

}  // namespace firmwatt
