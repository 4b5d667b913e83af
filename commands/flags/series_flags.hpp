// From the flags of a command to the readings that it works on.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "analysis/measured/measured_file.hpp"
#include "commands/command.hpp"
#include "io/results/json.hpp"

namespace firmwatt {

/// Adds those of the flags that were given, as a config would hold them.
void echo_flag(const Flag& flag, Json& parameters);
void echo_flags(const FlagGroup& group, Json& parameters);
/// Those that select rows, and those of the reader.
void echo_measured_flags(const Request& request, Json& parameters);

/// The file that follows `words_before` other words, or else that of --file. It is empty for a site
/// that has only the file of --load.
std::string requested_file(const Request& request, std::size_t words_before, const char* usage);

TypedSelection selection_flags(const Request& request);
std::optional<Floor> floor_flag(const Request& request);

/// Which of a command's measured files this is. A flag such as --sheet is given once for all of
/// them, or once for each.
struct FileOrdinal {
  std::size_t index = 0;
  std::size_t count = 1;
};

/// `column_flag` is what messages call the flag that names the columns.
SeriesOptions series_options(const Request& request, const std::string& path,
                             const std::string& column_flag, FileOrdinal file = {});

/// The rows of these columns that --from, --to and --hours select.
MeasuredFile read_selected(const std::string& path, const std::vector<std::string>& columns,
                           const SeriesOptions& options, const Request& request);

/// One file gives every named column. Several give one each: the same, or the next in the list.
std::vector<std::string> columns_of_file(const std::vector<std::string>& names,
                                         const std::string& column_flag, FileOrdinal file);

/// Split at commas. A name that holds one goes in double quotes.
std::vector<std::string> split_columns(const std::vector<std::string>& lists);

/// The column of --column, or else the file's only one.
MeasuredFile read_measured_column(const std::string& path, const Request& request);

/// The file's absolute path, or the name of data in memory.
std::string source_name(const MeasuredFile& file, const Request& request);

/// The file, under `file_key`, and the flags that read its column again.
Json source_parameters(const char* file_key, const MeasuredFile& file, const Request& request);

/// For a command whose results are in kW. Empty if the unit of every column is known.
std::optional<std::string> unknown_units_warning(const MeasuredFile& file);

}  // namespace firmwatt
