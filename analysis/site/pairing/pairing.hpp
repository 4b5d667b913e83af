// From the files of a site's plants and load to its record. Each file is put on one time line, by
// its zone, the end of the step that its stamps mark, its step and its calendar. Then the files are
// joined. What cannot be settled is refused, with the flag that settles it.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/site/site_record.hpp"
#include "engine/parameters/prefixed_names.hpp"

namespace firmwatt {

/// A file whose rows have been read by read_series_rows. Its columns are those of generation, then
/// those of the load, then any of exported power, then any of the battery's charge.
struct SiteFile {
  Series series;
  SeriesOptions options;
  std::size_t plants = 0;
  std::size_t loads = 0;
  bool has_export = false;
  bool has_charge = false;
  /// `options.timezone` was given for another file, and holds here for want of anything else.
  bool borrows_zone = false;
  /// It is read for the load, beside a plant's file, so messages name the load's own flags.
  bool is_second = false;

  /// Whether the file, or a flag that is meant for it, gives its zone.
  [[nodiscard]] bool has_own_zone() const;
  /// While the result lives, messages name this file's flags, such as --load-unit for --unit.
  [[nodiscard]] PrefixedNames own_names() const;
  /// A flag for reading, perhaps with a value, as a message gives it for this file.
  [[nodiscard]] std::string own_flag(std::string_view text) const;
};

struct PairingOptions {
  TypedSelection rows{};
  /// The zone of the site's clock, where no load's file is there to have it.
  std::string site_timezone{};
  bool fills_gaps = false;    ///< Missing generation is 0.
  bool match_years = false;   ///< Dated files are joined by month, day and time.
  bool is_net_load = false;   ///< The meter shows the load less the generation.
  double load_factor = 1;     ///< Multiplies the meter's readings.
  double plant_scale = 1;     ///< What a study will multiply the generation by.
  std::string charge_unit{};  ///< "%", "fraction" or a unit of energy. Empty to detect it.
  std::optional<double> battery_energy{};  ///< What a share of charge is a share of.
};

/// What became of one file.
struct FileAccount {
  std::string zone;        ///< In words, with how it is known.
  std::string matching{};  ///< How its rows were set against the others', unless by their times.
  std::size_t used_rows = 0;
};

struct Remarks {
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

struct PairedSite {
  std::vector<MeasuredFile> files;    ///< Those of the generation, then any of the load.
  std::vector<FileAccount> accounts;  ///< One for each file.
  std::size_t lead = 0;               ///< The file whose dates and clock the record has.
  SiteRecord record;
  Remarks remarks;
};

/// The files of generation come first. Throws InputError unless they can be joined beyond doubt.
PairedSite pair_site(std::vector<SiteFile> files, const PairingOptions& options);

}  // namespace firmwatt
