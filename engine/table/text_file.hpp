#pragma once

#include <cstddef>
#include <string>

namespace firmwatt {

inline constexpr std::size_t kMaxTextFileBytes = std::size_t{1} << 30;

/// Reads a file or pipe in UTF-8, UTF-16 or Windows-1252 as UTF-8 with \n line ends and no BOM.
/// Throws InputError if it is missing, a directory, binary or longer than `max_bytes`.
std::string read_text_file(const std::string& path, std::size_t max_bytes = kMaxTextFileBytes);

}  // namespace firmwatt
