#include "engine/runs/spool.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <stdexcept>
#include <unordered_map>
#include <vector>

#include "engine/parameters/wording.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostHeldBytes = 32 << 20;
/// What the map and the allocator add to each item that is held in memory.
constexpr std::size_t kHeldItemOverhead = 96;

}  // namespace

class SpoolFile {
 public:
  struct Place {
    off_t offset = 0;
    std::size_t length = 0;
  };

  SpoolFile() {
    const char* chosen = std::getenv("TMPDIR");
    folder_ = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
    std::string name = folder_ + "/firmwatt-XXXXXX";
    descriptor_ = mkostemp(name.data(), O_CLOEXEC);
    if (descriptor_ < 0) fail("making", errno);
    unlink(name.c_str());
  }
  SpoolFile(const SpoolFile&) = delete;
  SpoolFile& operator=(const SpoolFile&) = delete;
  ~SpoolFile() { close(descriptor_); }

  Place append(const std::string& bytes) {
    const Place place{end_, bytes.size()};
    transfer(pwrite, bytes.data(), place, "writing");
    end_ += static_cast<off_t>(place.length);
    return place;
  }

  [[nodiscard]] std::string read(Place place) const {
    std::string bytes(place.length, '\0');
    transfer(pread, bytes.data(), place, "reading");
    return bytes;
  }

 private:
  /// Repeats pread or pwrite until the whole place is done.
  template <typename Call, typename Byte>
  void transfer(Call call, Byte* bytes, Place place, const char* action) const {
    for (std::size_t done = 0; done < place.length;) {
      const ssize_t count = call(descriptor_, bytes + done, place.length - done,
                                 place.offset + static_cast<off_t>(done));
      if (count > 0) {
        done += count;
      } else if (count == 0 || errno != EINTR) {
        fail(action, count == 0 ? EIO : errno);
      }
    }
  }

  [[noreturn]] void fail(const char* action, int error) const {
    throw std::runtime_error(phrase(
        "{} a scratch file in {} failed: {}; a large sweep keeps its cases there, so set TMPDIR to "
        "a folder with room (--dry-run says how much)",
        action, folder_, std::strerror(error)));
  }

  std::string folder_;
  int descriptor_ = -1;
  off_t end_ = 0;
};

struct Spool::Contents {
  std::mutex mutex;
  std::unordered_map<std::size_t, std::string> held;
  std::size_t held_bytes = 0;
  std::vector<SpoolFile::Place> places;  ///< Of no length for an item that is held or empty.
  std::unique_ptr<SpoolFile> file;
};

Spool::Spool(std::size_t size) : contents_(std::make_unique<Contents>()) {
  contents_->places.resize(size);
}
Spool::Spool(Spool&&) noexcept = default;
Spool& Spool::operator=(Spool&&) noexcept = default;
Spool::~Spool() = default;

std::size_t Spool::size() const {
  const std::lock_guard lock(contents_->mutex);
  return contents_->places.size();
}

void Spool::put(std::size_t index, std::string bytes) {
  auto& [mutex, held, held_bytes, places, file] = *contents_;
  bytes.shrink_to_fit();
  const std::lock_guard lock(mutex);
  if (index >= places.size()) places.resize(index + 1);
  const std::size_t cost = bytes.size() + kHeldItemOverhead;
  const bool spills = !bytes.empty() && held_bytes + cost > kMostHeldBytes;
  // The file is made as soon as the need is foreseen, so that a bad TMPDIR costs no work.
  if (!file && (spills || (!bytes.empty() && places.size() * cost > kMostHeldBytes)))
    file = std::make_unique<SpoolFile>();
  places[index] = spills ? file->append(bytes) : SpoolFile::Place();
  if (const auto replaced = held.extract(index))
    held_bytes -= replaced.mapped().size() + kHeldItemOverhead;
  if (spills || bytes.empty()) return;
  held.emplace(index, std::move(bytes));
  held_bytes += cost;
}

std::string Spool::get(std::size_t index) const {
  SpoolFile::Place place;
  {
    const std::lock_guard lock(contents_->mutex);
    place = contents_->places.at(index);
    if (place.length == 0) {
      const auto found = contents_->held.find(index);
      return found == contents_->held.end() ? "" : found->second;
    }
  }
  // Nothing in the file is ever overwritten, so threads can read it side by side.
  return contents_->file->read(place);
}

Spool::Footprint Spool::footprint(std::size_t size, double item_bytes) {
  const auto items = static_cast<double>(size);
  const double cost = item_bytes + kHeldItemOverhead;
  const double held = item_bytes > 0 ? std::min(items, kMostHeldBytes / cost) : 0;
  return {held * cost + items * sizeof(SpoolFile::Place), (items - held) * item_bytes};
}

}  // namespace firmwatt
