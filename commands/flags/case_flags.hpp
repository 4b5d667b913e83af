// The flags that state a study and its cases, for sweep, compare and optimize.
#pragma once

#include <string_view>

#include "analysis/sweep/sweep.hpp"
#include "commands/command.hpp"

namespace firmwatt {

/// For a setting that was given. It is no error if the study lacks it, because one config can serve
/// several studies.
void warn_if_unused(const Setting& setting, Study study, const Request& request);

/// `example` shows the command's flags, for the message that a study is needed.
Study requested_study(const Request& request, std::string_view command, std::string_view example);
/// The parameters that every case starts from.
Parameters requested_base(const Request& request, Study study);
SweepSpec requested_sweep(const Request& request, Study study);

}  // namespace firmwatt
