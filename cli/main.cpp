#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <new>

#include "cli/arguments.hpp"
#include "cli/output/destination.hpp"
#include "cli/output/progress_bar.hpp"
#include "cli/request.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// Leaves at once, even from inside the solver: nothing is kept from a run that did not finish.
void stop_on_signal(int signal_number) {
  remove_unfinished_output();
  constexpr std::string_view kMessage = "\nfirmwatt: interrupted\n";
  [[maybe_unused]] const auto written = write(STDERR_FILENO, kMessage.data(), kMessage.size());
  _exit(signal_number == SIGINT ? kInterrupted : 128 + signal_number);
}

ExitCode run_command_line(int argc, const char* const* argv) {
  std::vector<Command> commands;
  add_study_commands(commands);
  add_allocate_command(commands);
  commands.push_back(paths_command());
  add_sweep_command(commands);
  add_measured_commands(commands);
  commands.push_back(validate_command());
  commands.push_back(reproduce_command());
  add_bench_command(commands);
  const Arguments arguments = parse_arguments(commands, argc, argv);
  if (arguments.command == nullptr) {
    Destination("").write_whole(arguments.reply);
    return kDone;
  }
  Request request = make_request(arguments, commands);
  ProgressBar bar;
  if (!request.quiet && isatty(STDERR_FILENO) != 0) {
    request.execution.progress = [&bar](std::uint64_t done, std::uint64_t paths) {
      bar.update(done, paths);
    };
  }
  return arguments.command->run(request);
}

ExitCode complain(const char* message, ExitCode code) {
  std::fprintf(stderr, "firmwatt: %s\n", message);
  return code;
}

}  // namespace
}  // namespace firmwatt

int main(int argc, char** argv) {
  using namespace firmwatt;
  std::signal(SIGINT, stop_on_signal);
  std::signal(SIGTERM, stop_on_signal);
  // A file that grows past its limit is then a failed write, which is reported and cleaned up.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return run_command_line(argc, argv);
  } catch (const InputError& error) {
    return complain(error.what(), kBadInput);
  } catch (const std::bad_alloc&) {
    return complain("out of memory; ask for fewer paths, units or threads", kFailed);
  } catch (const std::exception& error) {
    return complain(error.what(), kFailed);
  }
}
