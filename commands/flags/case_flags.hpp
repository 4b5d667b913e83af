// The flags that state a study and its cases, for sweep, compare and optimize.
#pragma once

#include <string_view>

#include "analysis/sweep/sweep.hpp"
#include "commands/command.hpp"

namespace firmwatt {

/// Whether --vary or --case names this parameter or this value.
bool cases_name(const Request& request, std::string_view word);

/// `example` shows the command's flags, for the message that a study is needed.
StudyRef requested_study(const Request& request, std::string_view command,
                         std::string_view example);
/// The parameters that every case starts from.
Parameters requested_base(const Request& request, Study study);
SweepSpec requested_sweep(const Request& request, StudyRef study);

}  // namespace firmwatt
