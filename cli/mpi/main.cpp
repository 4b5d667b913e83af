// firmwatt-mpi: rank 0 is the ordinary command, and the other ranks work for it.
#include <mpi.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <vector>

#include "cli/program.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/runs/cluster.hpp"
#include "engine/scheduling/cores.hpp"
#include "engine/scheduling/cpu_quota.hpp"
#include "engine/scheduling/team.hpp"

namespace firmwatt {
namespace {

/// Ranks that may run on the same cores split them, unless the user has set a number of threads.
std::uint64_t share_of_cores() {
  MPI_Comm node{};
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  int ranks = 0;
  MPI_Comm_size(node, &ranks);
  cpu_set_t mine{};
  sched_getaffinity(0, sizeof mine, &mine);
  mine = cores_before_binding().value_or(mine);
  std::vector<cpu_set_t> all(ranks);
  MPI_Allgather(&mine, sizeof mine, MPI_BYTE, all.data(), sizeof mine, MPI_BYTE, node);
  MPI_Comm_free(&node);
  int sharers = 0;
  for (cpu_set_t& common : all) {
    CPU_AND(&common, &common, &mine);
    if (CPU_COUNT(&common) > 0) ++sharers;
  }
  if (sharers < 2) return 0;
  // Each rank's OpenMP counts its places from the same first core, so bound ranks would pile up.
  if (openmp_binds_threads()) {
    sched_setaffinity(0, sizeof mine, &mine);
    unbind_openmp_threads(mine);
  }
  if (std::getenv("OMP_NUM_THREADS") != nullptr) return 0;
  return std::max(1, within_cpu_quota(CPU_COUNT(&mine)) / sharers);
}

/// MPI's default handler ends every rank if one of these calls fails.
class MpiNetwork final : public Network {
 public:
  MpiNetwork() {
    MPI_Comm_size(MPI_COMM_WORLD, &ranks_);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  }

  [[nodiscard]] bool is_rank_zero() const { return rank_ == 0; }
  [[nodiscard]] std::size_t ranks() const override { return ranks_; }
  [[nodiscard]] std::uint64_t own_cores() const override { return own_cores_; }

  void send(std::size_t rank, const std::string& bytes) override {
    MPI_Send(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, static_cast<int>(rank), 0,
             MPI_COMM_WORLD);
  }

  std::optional<Message> poll() override {
    int arrived = 0;
    MPI_Status status{};
    // A probe that finds nothing fetches new messages, which only the next one sees.
    for (int probe = 0; probe < 2 && arrived == 0; ++probe)
      MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
    if (arrived == 0) return std::nullopt;
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    Message message{static_cast<std::size_t>(status.MPI_SOURCE), std::string(size, '\0')};
    MPI_Recv(message.bytes.data(), size, MPI_BYTE, status.MPI_SOURCE, 0, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    return message;
  }

 private:
  int ranks_ = 0;
  int rank_ = 0;
  std::uint64_t own_cores_ = share_of_cores();
};

/// Rank 0 has this long to gather the work and save it, after which the alarm ends this rank.
void leave_later(int /*signal_number*/) { alarm(20); }

int run_rank(int argc, char** argv, bool threads_allowed) {
  MpiNetwork network;
  if (!threads_allowed) {
    if (network.is_rank_zero())
      std::fputs("firmwatt: this MPI lacks MPI_THREAD_SERIALIZED; use --shard instead\n", stderr);
    return EXIT_FAILURE;
  }
  if (!network.is_rank_zero()) {
    choose_spelling(Spelling::kFlags);
    std::signal(SIGINT, leave_later);
    std::signal(SIGTERM, leave_later);
    serve_rank_zero(network);
    return EXIT_SUCCESS;
  }
  const int code = run_program(argc, argv, network.ranks() > 1 ? &network : nullptr);
  dismiss_ranks(network);
  return code;
}

}  // namespace
}  // namespace firmwatt

int main(int argc, char** argv) {
  int threading = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &threading);
  int code = EXIT_FAILURE;
  try {
    code = firmwatt::run_rank(argc, argv, threading >= MPI_THREAD_SERIALIZED);
  } catch (const std::exception& error) {
    // The other ranks would wait for this one for ever.
    std::fprintf(stderr, "firmwatt: %s\n", error.what());
    MPI_Abort(MPI_COMM_WORLD, code);
  }
  MPI_Finalize();
  return code;
}
