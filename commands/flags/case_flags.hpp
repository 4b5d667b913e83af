// The flags that state a study and its cases, for sweep, compare and optimize.
#pragma once

#include <string_view>

#include "analysis/sweep/sweep.hpp"
#include "commands/command.hpp"

namespace firmwatt {

/// Whether --vary or --case names this parameter or this value.
bool cases_name(const Request& request, std::string_view word);
/// Whether --vary gives this parameter its values.
bool has_axis(const Request& request, std::string_view parameter);

/// Lists it among the request's `varied`. Throws InputError if `base` holds the same thing in
/// another form, which a case would then show under a false label.
void note_varied(const Request& request, const Parameters& base, const Variable& variable);

/// `example` shows the command's flags, for the message that a study is needed.
StudyRef requested_study(const Request& request, std::string_view command,
                         std::string_view example);
/// The parameters that every case starts from.
Parameters requested_base(const Request& request, Study study);
Sweep requested_sweep(const Request& request, StudyRef study);

}  // namespace firmwatt
