#include "engine/runs/checkpoint.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstring>
#include <filesystem>
#include <random>
#include <system_error>

#include "engine/files/draft.hpp"
#include "engine/files/links.hpp"
#include "engine/parameters/wording.hpp"

namespace firmwatt {
namespace {

bool names_open_file(const std::string& path, int descriptor) {
  struct stat named {};
  struct stat held {};
  return stat(path.c_str(), &named) == 0 && fstat(descriptor, &held) == 0 &&
         named.st_ino == held.st_ino && named.st_dev == held.st_dev;
}

/// Removes what runs that were killed in the middle of a save have left. A younger draft may belong
/// to a run on another node.
void remove_old_drafts(const std::filesystem::path& stem) {
  namespace fs = std::filesystem;
  const auto long_ago = fs::file_time_type::clock::now() - std::chrono::hours(1);
  std::error_code error;
  fs::directory_iterator entry(stem.has_parent_path() ? stem.parent_path() : ".", error);
  for (; !error && entry != fs::directory_iterator(); entry.increment(error)) {
    const std::string name = entry->path().filename().string();
    const std::string start = stem.filename().string();
    const bool is_draft =
        name.starts_with(start) &&
        name.find_first_not_of("-0123456789abcdef", start.size()) == std::string::npos;
    std::error_code gone;
    if (is_draft && entry->last_write_time(gone) < long_ago && !gone) unlink(entry->path().c_str());
  }
}

}  // namespace

Checkpoint::Checkpoint(std::string path) : name_(std::move(path)) {
  namespace fs = std::filesystem;
  const auto refuse_writing = [&](int error) {
    refuse(fmt::format("cannot be written: {}; give a file in a folder that you can write to",
                       std::strerror(error)));
  };
  struct stat status {};
  const bool exists = stat(name_.c_str(), &status) == 0;
  if (!exists && errno != ENOENT) refuse_writing(errno);
  if (exists && !S_ISREG(status.st_mode)) refuse("is not a plain file; give a file's name");
  if (exists && access(name_.c_str(), W_OK) != 0) refuse_writing(errno);
  const fs::path file = link_target(name_);
  if (names_descriptor(file)) refuse("is an open stream; give a file's name");
  path_ = file;
  // Each save makes a new file, so the lock is on another. It ends with the process, however
  // that dies.
  const std::string hidden = file.parent_path() / fmt::format(".{}", file.filename().string());
  lock_path_ = hidden + ".lock";
  // The lock does not keep every other run out: some file systems have none, and on others it holds
  // on one node only. Runs that save whole drafts of their own still harm nothing.
  std::random_device random;
  draft_path_ = fmt::format("{}.draft-{:08x}{:08x}", hidden, random(), random());
  remove_old_drafts(hidden + ".draft");
  while (true) {
    lock_ = open(lock_path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (lock_ < 0) refuse_writing(errno);
    if (flock(lock_, LOCK_EX | LOCK_NB) != 0) break;
    // The last owner may have removed the file between the two calls above.
    if (names_open_file(lock_path_, lock_)) return;
    close(lock_);
  }
  if (errno == EWOULDBLOCK) {
    close(lock_);
    refuse("is in use by another run; wait for that to end, or give another file");
  }
}

Checkpoint::~Checkpoint() {
  unlink(lock_path_.c_str());
  close(lock_);
}

void Checkpoint::refuse(const std::string& reason) const {
  throw InputError(phrase("--checkpoint: '{}' {}", name_, reason));
}

std::optional<Resumption> Checkpoint::resume(SavedRun& run) const {
  // An empty file is what mktemp leaves, and has nothing to lose.
  struct stat status {};
  if (stat(path_.c_str(), &status) != 0 || status.st_size == 0) return std::nullopt;
  SavedRun found = SavedRun::load(name_);
  // More paths would move the borders between shards.
  std::string difference = campaign_difference(found, run, /*extending=*/run.shard.count == 1);
  if (found.shard != run.shard) {
    difference = phrase("--shard {}/{}, not {}/{}", found.shard.number, found.shard.count,
                        run.shard.number, run.shard.count);
  }
  if (!difference.empty())
    refuse("holds a run with " + difference + "; repeat that run's flags, or give another file");
  run.finished = found.finished && campaign_difference(found, run, /*extending=*/false).empty();
  difference = identity_difference(found.identity, run.identity);
  if (!run.finished && !difference.empty()) {
    refuse(phrase(
        "was made with {}, so more paths cannot be added to it; continue it with firmwatt {} and "
        "--isa {} on the same kind of machine, or give another file",
        difference, found.release, text_of(Execution{.isa = found.run.isa}, "isa")));
  }
  const bool mixes = !run.finished && mixes_rounding(run, found.identity);
  if (run.finished) run.identity = found.identity;
  run.run = found.run;
  if (run.finished) run.release = found.release;
  run.tallied = std::move(found.tallied);
  return Resumption{run.paths_done(), mixes};
}

void Checkpoint::save(const SavedRun& run) const {
  try {
    const Draft draft(draft_path_, path_);
    run.write([&](std::string_view bytes) { draft.write(bytes); });
    draft.commit();
  } catch (const std::system_error& error) {
    throw std::runtime_error(fmt::format(
        "saving the checkpoint {} failed: {}; it is as it was, so put that right and run the same "
        "command again",
        name_, error.code().message()));
  }
}

}  // namespace firmwatt
