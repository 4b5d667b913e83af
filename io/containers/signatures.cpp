#include "io/containers/signatures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/table/cells.hpp"
#include "io/table/no_table.hpp"

namespace firmwatt {
namespace {

using namespace std::string_view_literals;

struct UnreadFormat {
  std::string_view signature;
  std::string_view kind;
  std::string_view remedy;
  std::size_t offset = 0;
};

constexpr std::string_view kRepack = "unpack it first, or pack it with gzip or zip";
constexpr std::string_view kSaveAsXlsx = "open it, and save it as .xlsx or CSV";

constexpr std::array<UnreadFormat, 12> kUnreadFormats = {{
    {"PAR1\x15", "a Parquet file",
     "in Python, give the table in place of its path, as in "
     "firmwatt.fit(pandas.read_parquet(path)), or save it with "
     "pandas.read_parquet(path).to_csv('table.csv')"},
    {"ARROW1\0"sv, "a Feather file",
     "save it in Python with pandas.read_feather(path).to_csv('table.csv')"},
    {"\xD0\xCF\x11\xE0", "an old Excel workbook (.xls), or one that is locked by a password",
     kSaveAsXlsx},
    {"\x89HDF", "an HDF5 or NetCDF file", "export its table as CSV"},
    {"SQLite format 3", "an SQLite database", "export its table as CSV"},
    {"%PDF-", "a PDF document", "download the table as .xlsx or CSV"},
    {"7z\xBC\xAF", "a 7-Zip archive", kRepack},
    {"Rar!\x1A", "a RAR archive", kRepack},
    {"\3757zXZ", "an xz file", kRepack},
    {"\x28\xB5\x2F\xFD", "a Zstandard file", kRepack},
    {"1AY&SY", "a bzip2 file", kRepack, 4},
    {"\0ustar"sv, "a tar archive", "unpack it first, or pack its files with zip", 256},
}};

[[noreturn]] void refuse_format(const std::string& name, std::string_view kind,
                                std::string_view remedy) {
  throw NoTable(fmt::format("{}: this is {}, which is not read; {}", name, kind, remedy));
}

// A table may start with a title in brackets, so the mark after the first one counts too.
bool starts_as_json(std::string_view ink) {
  return ink.size() > 1 && ((ink[0] == '{' && "\"}"sv.find(ink[1]) != std::string_view::npos) ||
                            (ink[0] == '[' && "{[]"sv.find(ink[1]) != std::string_view::npos));
}

// Some tables have titles such as <DATE>, so a bracket alone is not enough.
bool starts_as_markup(std::string_view ink) {
  return ink.starts_with('<') &&
         (ink.find("xmlns") != std::string_view::npos ||
          std::ranges::any_of(
              std::array{"<?xml", "<!doctype", "<feed", "<html", "<table"},
              [start = fold_name(ink)](auto tag) { return start.starts_with(tag); }));
}

}  // namespace

FileFormat format_of(std::string_view start, const std::string& name) {
  if (start.starts_with("\x1F\x8B")) return FileFormat::kGzip;
  if (start.starts_with("PK\3\4") || start.starts_with("PK\5\6")) return FileFormat::kZip;
  for (const UnreadFormat& format : kUnreadFormats) {
    if (start.substr(std::min(format.offset, start.size())).starts_with(format.signature))
      refuse_format(name, format.kind, format.remedy);
  }
  // These are blanks, and the byte-order marks and zero bytes of Unicode's encodings.
  constexpr std::string_view kPassed = " \t\r\n\0\xEF\xBB\xBF\xFF\xFE"sv;
  std::string ink(start);
  std::erase_if(ink, [&](char c) { return kPassed.find(c) != std::string_view::npos; });
  if (starts_as_markup(ink)) return FileFormat::kXml;
  return starts_as_json(ink) ? FileFormat::kJson : FileFormat::kText;
}

void refuse_other_spreadsheets(const std::vector<std::string>& members, const std::string& name) {
  const auto has = [&](const char* member) { return std::ranges::count(members, member) > 0; };
  if (has("xl/workbook.bin")) refuse_format(name, "a binary Excel workbook (.xlsb)", kSaveAsXlsx);
  if (has("mimetype") && has("content.xml"))
    refuse_format(name, "an OpenDocument file (.ods)", kSaveAsXlsx);
  if (has("Index/Document.iwa")) refuse_format(name, "an Apple Numbers file", kSaveAsXlsx);
}

}  // namespace firmwatt
