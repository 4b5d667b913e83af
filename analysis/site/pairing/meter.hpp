// From the columns of a meter to a site's load, and from a battery's column to its charge.
#pragma once

#include <string>
#include <vector>

#include "analysis/site/pairing/pairing.hpp"

namespace firmwatt {

/// Where a file has several columns of the meter, as for two tariffs, makes one's empty cell 0 if
/// another has a value. It comes before rows are averaged, which would fill the cell instead.
void fill_idle_tariffs(SiteFile& file);

/// In kW: the sum of the load's columns, less the export's. `columns` are those of the file.
std::vector<double> metered_power(const SiteFile& file, const std::vector<Readings>& columns);

/// The titles of those columns, as one.
std::string meter_name(const SiteFile& file);

/// Turns the metered power in the record's `load` into the site's own load, and gives a record with
/// no plant its generation. Throws InputError if that is no load.
void settle_load(SiteRecord& record, const PairingOptions& options, bool is_other_weather,
                 Remarks& remarks);

/// In kWh, for the last of a file's columns.
std::vector<double> stored_energy(const MeasuredFile& file, const PairingOptions& options,
                                  Remarks& remarks);

}  // namespace firmwatt
