// What kind of file some bytes are. The content decides, since downloads are often misnamed.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace firmwatt {

enum class FileFormat : std::uint8_t { kText, kJson, kXml, kGzip, kZip };

/// Judges by the first bytes. Throws NoTable, with the way to read it, for a format that is known
/// and not read.
FileFormat format_of(std::string_view start, const std::string& name);

/// Throws NoTable if the members of a zip file make it a spreadsheet other than .xlsx.
void refuse_other_spreadsheets(const std::vector<std::string>& members, const std::string& name);

}  // namespace firmwatt
