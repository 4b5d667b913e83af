#pragma once

#include <map>
#include <string>
#include <vector>

#include "commands/command.hpp"

namespace firmwatt {

/// What a caller gave a command, by the flags' names in a config, and not yet checked.
struct Arguments {
  const Command* command = nullptr;
  std::map<std::string, Value> flags{};
  std::map<std::string, std::vector<std::string>> repeated{};
  std::vector<std::string> words{};
  std::map<std::string, Frame> frames{};  ///< As in a Request.
  Functions functions{};
  std::vector<std::string> warnings{};  ///< About the way in which they were written.
};

/// False for a setting that the command takes from a config alone.
bool is_offered(const Request& request, const Setting& setting);

/// The settings and then the flags that the request's command takes, as help shows them.
std::vector<FlagSpec> described_flags(const Request& request);

}  // namespace firmwatt
