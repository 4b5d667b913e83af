// Parameters in the exact form in which files and messages carry them.
#pragma once

#include <map>
#include <string>

#include "engine/parameters/settings.hpp"
#include "engine/statistics/bytes.hpp"

namespace firmwatt {

/// Each parameter's encoded value, by its name.
using Fields = std::map<std::string, std::string>;

/// Those of the parameters that the study uses.
Fields fields_of(Study study, Parameters parameters);

/// Overwrites the parameters that `fields` names. Throws InputError for an unknown name.
Parameters with_fields(Parameters parameters, const Fields& fields);

void write_fields(const Fields& fields, ByteWriter& out);
Fields read_fields(ByteReader& in);

}  // namespace firmwatt
