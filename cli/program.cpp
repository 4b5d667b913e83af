#include "cli/program.hpp"

#include <unistd.h>

#include <cstdio>
#include <new>

#include "cli/output/destination.hpp"
#include "cli/output/progress_bar.hpp"
#include "cli/output/side_files.hpp"
#include "cli/request/arguments.hpp"
#include "cli/request/request.hpp"
#include "cli/run/signals.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

ExitCode run_command_line(int argc, const char* const* argv, Network* network) {
  const std::vector<Command> commands = all_commands();
  const Arguments arguments = parse_arguments(commands, argc, argv);
  if (arguments.command == nullptr) {
    Destination("").write_whole(arguments.reply);
    return kDone;
  }
  Request request = make_request(arguments, commands);
  request.network = network;
  check_side_files(request);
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

std::vector<Command> all_commands() {
  std::vector<Command> commands;
  add_study_commands(commands);
  add_allocate_command(commands);
  commands.push_back(paths_command());
  add_sweep_command(commands);
  add_merge_commands(commands);
  add_measured_commands(commands);
  commands.push_back(validate_command());
  commands.push_back(reproduce_command());
  add_bench_command(commands);
  return commands;
}

int run_program(int argc, const char* const* argv, Network* network) {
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
    return complain("out of memory; ask for fewer paths, units or threads", kFailed);
  } catch (const std::exception& error) {
    return complain(error.what(), kFailed);
  }
}

}  // namespace firmwatt
