// Numbers and tables for a person to read.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "firmwatt/results.hpp"

namespace firmwatt {

using TextRow = std::vector<std::string>;

/// The number of characters in UTF-8 text.
std::size_t displayed_width(const std::string& text);

/// Indented and aligned, with control characters shown as '?'.
std::string text_table(const std::vector<TextRow>& rows);

/// A share that was given, in full.
std::string percent_text(double share);
/// A share that was found, in so many digits, or as many more as keep it from reading as 100%.
std::string share_text(double share, int digits = 3);

/// "1 path" or "2 paths".
std::string count_of(std::uint64_t count, std::string_view noun);

/// The first few of some names, each in quotes, and how many more there are. `name_at` gives one.
std::string quoted_names(std::size_t count, std::size_t most,
                         const std::function<std::string_view(std::size_t)>& name_at);

std::string capitalised(std::string text);

/// The name, and then the unit in brackets, if there is one.
std::string with_unit(const std::string& name, std::string_view unit);

/// So many significant digits, with an exponent only for very large and very small numbers.
std::string short_number(double value, int digits = 3);

/// Whether an error is none, or no more than the rounding of the value's last digits.
bool is_rounding_noise(double value, double std_error);

/// `value`, to the second significant digit of `std_error`, or to six digits if that is only noise.
std::string rounded_to_error(double value, const std::optional<double>& std_error);

/// What follows a figure whose interval should not be trusted. Empty for any other.
std::string mark_text(const Estimate& estimate);

/// "6.6 to 8.1". Empty unless the total interval has both its ends, and they differ.
std::string total_interval_text(const Estimate& estimate);

/// "value ± standard error", or what can honestly be said in its place, and then the mark. A total
/// interval takes the place of the standard error, which is that of the paths alone.
std::string estimate_text(const Estimate& estimate);

/// The label, the estimate, its unit, its 95% interval and its closed form. The interval is the
/// total one if there is that, with the paths' own after it.
TextRow estimate_row(const std::string& label, const Estimate& estimate, const std::string& unit);
TextRow estimate_header(const std::string& title);

/// The lines on the paths, the seed and the speed.
std::string run_text(const Parameters& parameters, const RunInfo& run);

/// A sentence, after a space, on the paths that the quantile `figure` needs for an upper bound.
std::string too_few_paths_text(const std::string& figure, double reliability);

/// A sentence, after a space, on why `figure` is not offered as a size.
std::string no_size_text(const std::string& figure);

/// A bar, the share done and the time left.
std::string progress_line(double share_done, double seconds_spent);

/// A paragraph broken into lines.
std::string wrapped(std::string paragraph);

}  // namespace firmwatt
