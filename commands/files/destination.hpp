#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <system_error>

#include "engine/files/draft.hpp"
#include "engine/parameters/wording.hpp"

namespace firmwatt {

/// A file that is replaced whole or not at all, or a stream such as standard output or /dev/fd/3,
/// which is added to. A failed write throws std::runtime_error.
class Destination {
 public:
  /// An empty path is standard output. Throws InputError, which names `flag`, if the file could
  /// not be written.
  explicit Destination(std::string path, std::string_view flag = phrase("--output"));
  Destination(const Destination&) = delete;
  Destination& operator=(const Destination&) = delete;
  ~Destination();

  void write(std::string_view bytes);
  /// Puts the file in place.
  void finish();

  void write_whole(std::string_view bytes) {
    write(bytes);
    finish();
  }

 private:
  /// Throws std::system_error.
  void open();
  void discard();
  [[noreturn]] void fail(const std::system_error& error) const;

  std::string path_;
  std::string target_;  ///< The file to replace; empty for a stream or a device.
  std::string draft_path_;
  std::optional<Draft> draft_;
  int stream_ = 1;       ///< The descriptor of this process that the path names, or else -1.
  int descriptor_ = -1;  ///< That of the stream or the device, once it is open.
};

/// Deletes the temporary file that is being written, if any. Safe in a signal handler.
void remove_unfinished_output();

}  // namespace firmwatt
