#include "io/containers/open_rows.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iterator>
#include <utility>
#include <vector>

#include "engine/parameters/wording.hpp"
#include "io/containers/file_watch.hpp"
#include "io/containers/gzip.hpp"
#include "io/containers/signatures.hpp"
#include "io/containers/zip.hpp"
#include "io/green_button/meter_rows.hpp"
#include "io/records/record_rows.hpp"
#include "io/series/series.hpp"
#include "io/table/cells.hpp"
#include "io/table/no_table.hpp"
#include "io/table/row_stream.hpp"
#include "io/workbook/sheet_rows.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostPartsTried = 200;
constexpr std::size_t kMostPartsListed = 30;

/// One of the sheets, members, lists or lengths of reading in a file.
struct FilePart {
  std::string name;
  bool hidden = false;  ///< It is read only if the user names it.
  std::function<std::unique_ptr<RowSource>(const std::string& place)> open;
};

struct PartKind {
  std::string_view noun;
  std::string_view flag;                   ///< As a config names it.
  const std::vector<std::string>& chosen;  ///< The values of that flag.
};

using FileParts = std::vector<FilePart>;

std::string part_names(const FileParts& parts) {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(parts.size(), kMostPartsListed); ++i)
    names.push_back(quote_cell(parts[i].name, 120));
  if (parts.size() > names.size())
    names.push_back(fmt::format("and {} more", parts.size() - names.size()));
  return fmt::format("{}", fmt::join(names, ", "));
}

// A name that is not written exactly may differ in case and spacing, or leave out the folders.
FileParts parts_named(const FileParts& parts, const std::vector<std::string>& names) {
  FileParts found;
  for (const FilePart& part : parts) {
    const auto is_its_name = [&](const std::string& name) {
      if (name == part.name) return true;
      const std::string folded = fold_name(name);
      return (folded == fold_name(part.name) ||
              folded == fold_name(part.name.substr(part.name.rfind('/') + 1))) &&
             std::ranges::count(parts, name, &FilePart::name) == 0;
    };
    if (std::ranges::any_of(names, is_its_name)) found.push_back(part);
  }
  return found;
}

class TableFinder {
 public:
  TableFinder(const TableOptions& options, const WantedTable& wanted)
      : options_(options), wanted_(wanted) {}

  /// `depth` counts the containers around the bytes.
  std::unique_ptr<RowSource> open(ByteStream bytes, std::size_t depth) {
    const FileFormat format = format_of(bytes.start(), bytes.name());
    if (format == FileFormat::kText) {
      return std::make_unique<RowStream>(TextStream(std::move(bytes), options_.encoding),
                                         wanted_.may_be_one_column, wanted_.max_cells);
    }
    if (format == FileFormat::kJson) return open_list(std::move(bytes));
    if (format == FileFormat::kXml) return open_feed(std::move(bytes));
    if (depth == kMostNestedContainers) {
      throw InputError(fmt::format("{}: archives are nested deeper than the limit of {}; unpack it",
                                   bytes.name(), kMostNestedContainers));
    }
    if (format == FileFormat::kGzip) return open(gunzipped(std::move(bytes)), depth + 1);
    Zip zip(std::move(bytes));
    refuse_other_spreadsheets(zip.members(), zip.name());
    return is_workbook(zip) ? open_sheet(std::move(zip)) : open_member(zip, depth + 1);
  }

 private:
  std::unique_ptr<RowSource> open_list(ByteStream bytes) {
    const std::string name = bytes.name();
    const std::shared_ptr<const SourceFile> file = bytes.file();
    const auto lists = std::make_shared<const std::vector<RecordList>>(
        read_record_lists(std::move(bytes), options_.encoding));
    FileParts parts;
    for (std::size_t i = 0; i < lists->size(); ++i) {
      if (!holds_records(*lists, i)) continue;
      parts.push_back({i == 0 ? "top" : (*lists)[i].path, false, [=](const std::string& place) {
                         return record_rows(lists, i, place, file);
                       }});
    }
    if (parts.empty()) {
      throw NoTable(
          name + R"(: this JSON holds no list of records such as [{"time": ..., "power": ...}]; )"
                 "save its table as CSV, or give a pandas frame in Python");
    }
    return choose(name, parts, {"list", "sheet", options_.sheets});
  }

  std::unique_ptr<RowSource> open_feed(ByteStream bytes) {
    const std::string name = bytes.name();
    const GreenButtonFeed feed = read_green_button(std::move(bytes));
    FileParts parts;
    for (const ReadingLength& length : reading_lengths(feed, name)) {
      parts.push_back({format_step(static_cast<double>(length.seconds)), length.is_minor,
                       [&feed, length](const std::string& place) {
                         return meter_rows(feed, length.seconds, place);
                       }});
    }
    return choose(name, parts, {"reading length", "sheet", options_.sheets});
  }

  std::unique_ptr<RowSource> open_sheet(Zip zip) {
    const std::string name = zip.name();
    const auto book = std::make_shared<const Workbook>(std::move(zip));
    FileParts parts;
    for (const Workbook::Sheet& sheet : book->sheets()) {
      parts.push_back({sheet.name, sheet.hidden, [this, book, &sheet](const std::string& place) {
                         return sheet_rows(book, sheet, place, wanted_.takes_units);
                       }});
    }
    return choose(name, parts, {"sheet", "sheet", options_.sheets});
  }

  std::unique_ptr<RowSource> open_member(const Zip& zip, std::size_t depth) {
    FileParts parts;
    for (std::size_t i = 0; i < zip.members().size(); ++i) {
      const std::string& name = zip.members()[i];
      if (name.ends_with('/') || name.starts_with("__MACOSX/")) continue;
      const bool hidden = name.substr(name.rfind('/') + 1).starts_with('.');
      parts.push_back({name, hidden, [this, &zip, i, depth](const std::string& place) {
                         return open(zip.open(i, place), depth);
                       }});
    }
    return choose(zip.name(), parts, {"member", "member", options_.members});
  }

  std::unique_ptr<RowSource> choose(const std::string& file, const FileParts& all,
                                    const PartKind& kind) {
    const auto place = [&](const FilePart& part) {
      return fmt::format("{}, {} {}", file, kind.noun, quote_cell(part.name, 120));
    };
    if (FileWatch::current != nullptr) FileWatch::current->part_flags.emplace(kind.flag);
    FileParts parts = parts_named(all, kind.chosen);
    if (kind.chosen.empty()) {
      std::ranges::remove_copy_if(all, std::back_inserter(parts), &FilePart::hidden);
    } else if (parts.empty()) {
      throw InputError(fmt::format("{}: no {} is named {}; there are {}", file, kind.noun,
                                   quote_cell(kind.chosen[0]), part_names(all)));
    }
    if (parts.size() > 1) narrow(parts, place);
    if (parts.empty()) throw NoTable(fmt::format("{}: no {} holds a table", file, kind.noun));
    if (parts.size() > 1) {
      throw InputError(fmt::format("{}: it is not clear which {} to read; give {} with one of {}",
                                   file, kind.noun, spelt(kind.flag), part_names(parts)));
    }
    std::unique_ptr<RowSource> rows = parts[0].open(place(parts[0]));
    if (all.size() > 1) {
      rows->add_note(fmt::format("Of {} {}s, {} is read.", all.size(), kind.noun,
                                 quote_cell(parts[0].name, 120)));
    }
    return rows;
  }

  /// Keeps the parts that suit, or if none does, those that hold any table.
  void narrow(FileParts& parts, const std::function<std::string(const FilePart&)>& place) {
    if (parts.size() > tries_left_) return;
    tries_left_ -= parts.size();
    FileParts tables;
    FileParts suiting;
    for (const FilePart& part : parts) {
      bool suits = true;
      try {
        const Grid head = part.open(place(part))->take_rows(kMostHeadRows, kMostHeadCells);
        suits = !wanted_.suits || wanted_.suits(head);
      } catch (const NoTable&) {
        continue;
      } catch (const InputError&) {  // NOLINT(bugprone-empty-catch)
        // It might be the one that is meant. Reading it will show its fault.
      }
      tables.push_back(part);
      if (suits) suiting.push_back(part);
    }
    parts = suiting.empty() ? tables : suiting;
  }

  const TableOptions& options_;
  const WantedTable& wanted_;
  std::size_t tries_left_ = kMostPartsTried;
};

}  // namespace

std::unique_ptr<RowSource> open_rows(const std::string& path, const TableOptions& options,
                                     const WantedTable& wanted) {
  return TableFinder(options, wanted).open(ByteStream(path, wanted.max_bytes), 0);
}

}  // namespace firmwatt
