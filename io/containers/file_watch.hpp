// Lets a command see every file that is read for it, whichever flag, case or table names the file.
#pragma once

#include <functional>
#include <set>
#include <string>
#include <utility>

namespace firmwatt {

struct FileWatch {
  /// Called with the path before a file is opened. It may refuse by throwing.
  std::function<void(const std::string&)> on_open;
  /// The flags by which a part of some file could be chosen, such as a workbook's sheet.
  std::set<std::string> part_flags{};

  /// The watch of this thread, or null.
  static inline thread_local FileWatch* current = nullptr;
};

/// While this lives, the files that its thread reads are shown to the watch.
class Watching {
 public:
  explicit Watching(FileWatch& watch) : outer_(std::exchange(FileWatch::current, &watch)) {}
  Watching(const Watching&) = delete;
  Watching& operator=(const Watching&) = delete;
  ~Watching() { FileWatch::current = outer_; }

 private:
  FileWatch* outer_;
};

}  // namespace firmwatt
