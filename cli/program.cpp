#include "cli/program.hpp"

#include <unistd.h>

#include <cstdio>
#include <new>
#include <nlohmann/json.hpp>

#include "cli/arguments.hpp"
#include "cli/progress_bar.hpp"
#include "cli/signals.hpp"
#include "commands/files/destination.hpp"
#include "commands/files/side_files.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

void print_message(Severity severity, const std::string& message) {
  std::fprintf(stderr, "firmwatt: %s%s\n", severity == Severity::kWarning ? "warning: " : "",
               shown_message(message).c_str());
}

ExitCode complain(const std::string& message, ExitCode code) {
  print_message(Severity::kNote, message);
  return code;
}

ExitCode write_outcome(const Request& request, const Outcome& outcome, Destination& destination) {
  if (const auto format = outcome.formats.find(request.format); format != outcome.formats.end()) {
    format->second([&](std::string_view piece) { destination.write(piece); });
    destination.finish();
  } else if (outcome.document) {
    destination.write_whole(json_text(outcome.document()));
  }
  write_side_files(request, outcome);
  if (!outcome.summary.empty()) Destination("").write_whole(outcome.summary);
  for (const std::string& warning : outcome.warnings) warn(request, warning);
  return outcome.failure.empty() ? outcome.status : complain(outcome.failure, outcome.status);
}

ExitCode run_command_line(int argc, const char* const* argv, Network* network) {
  const auto [arguments, reply] = parse_arguments(argc, argv);
  if (!reply.empty()) {
    Destination("").write_whole(reply);
    return kDone;
  }
  Request request(arguments, print_message);
  request.network = network;
  request.defer_interrupts = defer_signals;
  ProgressBar bar;
  if (!request.quiet && isatty(STDERR_FILENO) != 0) {
    request.execution.progress = [&bar](std::uint64_t done, std::uint64_t paths) {
      bar.update(done, paths);
    };
  }
  // This refuses a file that cannot be written before the work, and not after it.
  Destination destination(request.output);
  return write_outcome(request, run_command(request), destination);
}

}  // namespace

int run_program(int argc, const char* const* argv, Network* network) {
  choose_spelling(Spelling::kFlags);
  handle_signals();
  try {
    return run_command_line(argc, argv, network);
  } catch (const Interrupted&) {
    std::fputs(
        "\nfirmwatt: interrupted; the checkpoint is saved, and the same command resumes it\n",
        stderr);
    return interrupted_exit_code();
  } catch (const InputError& error) {
    return complain(error.what(), kBadInput);
  } catch (const std::bad_alloc&) {
    return complain(
        "out of memory; let the process have more, or ask for fewer threads, cases, units or "
        "values to write",
        kFailed);
  } catch (const std::exception& error) {
    return complain(error.what(), kFailed);
  }
}

}  // namespace firmwatt
