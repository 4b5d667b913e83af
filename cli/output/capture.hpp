// What a command says, when a program runs it in place of a shell.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace firmwatt {

namespace report {
struct Page;
}

/// While this lives, what commands on this thread would print is kept here instead.
class Capture {
 public:
  Capture();
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;
  ~Capture();

  /// Null if this thread prints as usual.
  static Capture* active();

  std::string output;
  std::vector<std::string> messages;
  /// Makes the result's report when it is wanted, so it owns all that it needs. May be empty.
  std::function<report::Page()> page;
};

}  // namespace firmwatt
