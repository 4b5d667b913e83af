// The flag --holdings, which gives the hedge a policy that is a table.
#pragma once

#include <string>

#include "commands/command.hpp"

namespace firmwatt {

/// Puts the table of --holdings in the parameters, if the flag was given.
void load_holdings(const Request& request, Parameters& parameters);

/// The text of a case, with the table and its policy in place of holdings=FILE.
std::string with_holdings_read(const std::string& text, const Request& request);

}  // namespace firmwatt
