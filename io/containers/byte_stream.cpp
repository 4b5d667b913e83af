#include "io/containers/byte_stream.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "firmwatt/errors.hpp"
#include "io/containers/file_watch.hpp"

namespace firmwatt {

SourceFile::SourceFile(const std::string& path, std::size_t max_bytes)
    : path_(path), max_bytes_(max_bytes) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) {
    throw InputError(fmt::format("{}: this is a directory; name a file", path));
  }
  if (FileWatch::current != nullptr) FileWatch::current->on_open(path);
  file_.reset(std::fopen(path.c_str(), "rb"));
  if (!file_) {
    throw InputError(
        fmt::format("{}: cannot open the file: {}", path, std::generic_category().message(errno)));
  }
  // A pipe has no size, so the limit is also checked while reading.
  if (const auto size = std::filesystem::file_size(path, error); !error) size_ = size;
  check_own_size(size_.value_or(0));
}

void SourceFile::check_own_size(std::size_t bytes) const {
  if (bytes > max_bytes_) {
    throw InputError(fmt::format("{}: the file is over the limit of {} bytes", path_, max_bytes_));
  }
}

std::size_t SourceFile::read(char* buffer, std::size_t most) {
  const std::size_t count = std::fread(buffer, 1, most, file_.get());
  if (std::ferror(file_.get()) != 0) throw InputError(path_ + ": reading the file failed");
  check_own_size(bytes_read_ += count);
  return count;
}

std::ptrdiff_t SourceFile::read_at(char* buffer, std::size_t most, std::size_t offset) {
  const ssize_t count = pread(fileno(file_.get()), buffer, most, static_cast<off_t>(offset));
  // Reading the same bytes again does not entitle them to grow more.
  if (count > 0)
    bytes_read_ = std::min(bytes_read_ + static_cast<std::size_t>(count), size_.value_or(0));
  return count;
}

void SourceFile::check_length(const std::string& name, std::size_t bytes) const {
  if (bytes > max_bytes_) {
    throw InputError(
        fmt::format("{}: unpacked, it is over the limit of {} bytes; split it", name, max_bytes_));
  }
}

void SourceFile::check_growth(const std::string& name, std::size_t bytes) const {
  check_length(name, bytes);
  if (bytes > kFreeUnpackedBytes && bytes > kMostGrowth * bytes_read_) {
    throw InputError(
        fmt::format("{}: unpacked, it is over the limit of {} times its packed size; if you trust "
                    "it, give its table as a plain CSV file",
                    name, kMostGrowth));
  }
}

ByteStream::ByteStream(const std::string& path, std::size_t max_bytes)
    : name_(path), file_(std::make_shared<SourceFile>(path, max_bytes)) {}

ByteStream::ByteStream(std::string name, std::shared_ptr<SourceFile> file, Reader unpack)
    : name_(std::move(name)), file_(std::move(file)), unpack_(std::move(unpack)) {}

std::string_view ByteStream::start() {
  constexpr std::size_t kStartBytes = 1024;
  if (length_ == 0) {
    start_.resize(kStartBytes);
    start_.resize(read_on(start_.data(), kStartBytes));
  }
  return start_;
}

std::size_t ByteStream::read(char* buffer, std::size_t most) {
  const std::size_t kept = start_.copy(buffer, most);
  start_.erase(0, kept);
  return kept + read_on(buffer + kept, most - kept);
}

std::size_t ByteStream::read_on(char* buffer, std::size_t most) {
  std::size_t filled = 0;
  while (filled < most && !ended_) {
    const std::size_t count = unpack_ ? unpack_(buffer + filled, most - filled)
                                      : file_->read(buffer + filled, most - filled);
    ended_ = count == 0;
    filled += count;
  }
  file_->check_growth(name_, length_ += filled);
  return filled;
}

}  // namespace firmwatt
