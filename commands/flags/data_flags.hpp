// The flags that name measured data, and say how to read it.
#pragma once

#include "commands/flags/flag.hpp"

namespace firmwatt {

// clang-format off

/// For tables and series alike.
struct FileFlags : FlagGroup {
  FileFlags() : FlagGroup(kReadingTopic) {}
  TextFlag decimal{this, "decimal", "point|comma", "Decimal mark of the tables, where it is ambiguous"};
  TextFlag encoding{this, "encoding", "NAME", "Code page of text that is not Unicode (default cp1252)"};
  RepeatedFlag sheet{this, "sheet", "NAME", "Sheet of a workbook, or list in JSON, where several fit"};
  RepeatedFlag member{this, "member", "NAME", "File in a zip archive, where several fit"};
};

/// Which rows of a series to use, and what they mean.
struct ReadingFlags : FlagGroup {
  ReadingFlags() : FlagGroup(kReadingTopic) {}
  TextFlag from{this, "from", "TIME", "Use rows from this date or time on"};
  TextFlag to{this, "to", "TIME", "Use rows before this time, or to the end of this date"};
  TextFlag hours{this, "hours", "A-B", "Use these hours of each day: 10-15 is from 10:00, before 15:00"};
  TextFlag time_column{this, "time_column", "NAME", "Column of times, or several as Date,Time, or none"};
  TextFlag step{this, "step", "DURATION", "Time between rows, such as 15min, where the file does not give it"};
  TextFlag date_order{this, "date_order", "dmy|mdy|ymd|swapped",
      "Order of day, month and year, where it is ambiguous; swapped undoes a spreadsheet's mix-up"};
  RepeatedFlag stamps{this, "stamps", "start|middle|end", "Which point of its interval each time marks"};
  RepeatedFlag timezone{this, "timezone", "ZONE",
      "Zone of times that state none, as Europe/Berlin, UTC or -07:00; others are moved to its clock"};
  TextFlag unit{this, "unit", "UNIT", "Unit of the values: W, kW, MW, or energy per step in Wh, kWh, MWh"};
  RepeatedFlag scale{this, "scale", "X", "Multiply the values by this; -1 for generation that is logged as negative"};
  TextFlag cumulative{this, "cumulative", "yes|no", "Whether the values are the readings of a counter"};
  TextFlag missing{this, "missing", "MARK,...", "Further words or numbers that stand for a missing value"};
  RepeatedFlag where{this, "where", "COLUMN=VALUE",
      "Read only these rows of a file that holds several series; repeat it to narrow them"};
};

/// The columns of a site's generation.
struct PlantFlags : FlagGroup {
  PlantFlags() : FlagGroup(kDataTopic) {}
  RepeatedFlag column{this, "column", "NAME", "Column of the generation; for a site, several add up"};
  RepeatedFlag columns{this, "columns", "A,B,...", "Several such columns at once"};
  TextFlag gaps{this, "gaps", "skip|zero", "For a site: leave missing generation out (default), or take it as 0"};
};

/// A site's measured load.
struct LoadFlags : FlagGroup {
  LoadFlags() : FlagGroup(kDataTopic) {}
  RepeatedFlag column{this, "load_column", "NAME", "Column of the load, in place of --demand; several add up"};
  TextFlag file{this, "load", "FILE", "Another file that holds the load, which is paired with the plant's by time"};
  SwitchFlag net{this, "net_load", "The load is metered net of the generation, and below 0 when the site exports"};
  TextFlag export_column{this, "export_column", "NAME", "Column of a net meter's exports, beside the imports in --load-column"};
  SwitchFlag match_years{this, "match_years", "Pair files of different years by month, day and time"};
  RepeatedFlag scale{this, "load_scale", "X",
      "Multiple of the measured load that must be carried, such as its critical share; -1 if it is logged as negative"};
};

/// Each flag that says how to read a file has a twin for the load alone.
struct LoadReadingFlags : FlagGroup {
  LoadReadingFlags() : FlagGroup(kLoadReadingTopic) {}
  TextFlag timezone{this, "load_timezone", "ZONE", "As --timezone, for the load alone"};
  TextFlag unit{this, "load_unit", "UNIT", "As --unit, for the load alone"};
  TextFlag time_column{this, "load_time_column", "NAME", "As --time-column, for the load alone"};
  TextFlag step{this, "load_step", "DURATION", "As --step, for the load alone"};
  TextFlag date_order{this, "load_date_order", "dmy|mdy|ymd|swapped", "As --date-order, for the load alone"};
  TextFlag stamps{this, "load_stamps", "start|middle|end", "As --stamps, for the load alone"};
  TextFlag cumulative{this, "load_cumulative", "yes|no", "As --cumulative, for the load alone"};
  TextFlag missing{this, "load_missing", "MARK,...", "As --missing, for the load alone"};
  RepeatedFlag where{this, "load_where", "COLUMN=VALUE", "As --where, for the load alone"};
  TextFlag decimal{this, "load_decimal", "point|comma", "As --decimal, for the load alone"};
  TextFlag encoding{this, "load_encoding", "NAME", "As --encoding, for the load alone"};
  TextFlag sheet{this, "load_sheet", "NAME", "As --sheet, for the load alone"};
  TextFlag member{this, "load_member", "NAME", "As --member, for the load alone"};
};

/// A command takes these one by one.
struct SourceFlags : FlagGroup {
  SourceFlags() : FlagGroup(kDataTopic) {}
  RepeatedFlag series{this, "series", "FILE", "Measured generation, to replay, resample or fit"};
  TextFlag file{this, "file", "FILE", "The file, for a config to name"};
  TextFlag charge_column{this, "charge_column", "NAME", "Column of the stored energy at each start, in kWh or %"};
  TextFlag charge_unit{this, "charge_unit", "UNIT", "Unit of that column: %, fraction, Wh, kWh or MWh"};
};

/// How a model of the generation is made from the data. A command takes these one by one.
struct ModelFlags : FlagGroup {
  ModelFlags() : FlagGroup(kGenerationTopic) {}
  TextFlag start{this, "start", "TIME", "site: date and time at which paths start, such as 12-21T16:00"};
  TextFlag floor{this, "floor", "X|X%", "Leave out readings up to this (default 2% of the greatest)"};
  CountFlag refits{this, "refits", "N", "Refits that a config carries, for intervals that allow for the record (default 16)", {0, kMostRefits}};
  RepeatedFlag uncertain{this, "uncertain", "NAME=SD|fit",
      "Each path draws its own value of this parameter, or of each that a config's fit left uncertain"};
  TextFlag process{this, "process", "NAME", "The model, for a config to name"};
};

// clang-format on

}  // namespace firmwatt
