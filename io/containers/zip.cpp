#include "io/containers/zip.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <new>
#include <utility>

#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"
#include "io/table/decoder.hpp"

namespace firmwatt {

/// The packed bytes: in the user's file, or else held in memory.
struct ZipBytes {
  std::string name;
  std::shared_ptr<SourceFile> file;
  std::string held{};
  std::size_t size = 0;

  /// Returns -1 if reading fails.
  la_ssize_t read_at(char* buffer, std::size_t most, std::size_t place) const {
    if (held.empty()) return file->read_at(buffer, most, place);
    return static_cast<la_ssize_t>(held.copy(buffer, most, std::min(place, held.size())));
  }
};

namespace {

constexpr std::size_t kZipBlockBytes = std::size_t{1} << 15;

/// libarchive gives names in the thread's encoding, and drops those that it cannot express.
class Utf8Thread {
 public:
  Utf8Thread() {
    static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", locale_t{});
    before_ = uselocale(utf8);
  }
  Utf8Thread(const Utf8Thread&) = delete;
  Utf8Thread& operator=(const Utf8Thread&) = delete;
  ~Utf8Thread() { uselocale(before_); }

 private:
  locale_t before_;
};

/// One pass of libarchive over the members.
class ZipPass {
 public:
  explicit ZipPass(std::shared_ptr<const ZipBytes> bytes) : bytes_(std::move(bytes)) {
    if (!archive_) throw std::bad_alloc();
    archive_read_support_format_zip_seekable(archive_.get());
    archive_read_set_read_callback(archive_.get(), read_block);
    archive_read_set_seek_callback(archive_.get(), seek);
    archive_read_set_callback_data(archive_.get(), this);
    if (archive_read_open1(archive_.get()) != ARCHIVE_OK) refuse("its index is missing");
  }
  ZipPass(const ZipPass&) = delete;
  ZipPass& operator=(const ZipPass&) = delete;

  /// Null after the last.
  archive_entry* next_member() {
    const Utf8Thread names_in_utf8;
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(archive_.get(), &entry);
    if (status < ARCHIVE_WARN) refuse(archive_error_string(archive_.get()));
    return status == ARCHIVE_EOF ? nullptr : entry;
  }

  std::size_t read(char* buffer, std::size_t most) {
    const la_ssize_t count = archive_read_data(archive_.get(), buffer, most);
    if (count < 0) refuse(archive_error_string(archive_.get()));
    return static_cast<std::size_t>(count);
  }

  [[noreturn]] void refuse(const char* cause) const {
    const std::string_view text = cause != nullptr ? cause : "it ends too soon";
    throw InputError(fmt::format(
        "{}: the zip file or workbook cannot be unpacked ({}); download or save it again",
        bytes_->name, trim_cell(text.substr(0, text.find('\n')))));
  }

 private:
  static la_ssize_t read_block(archive* /*archive*/, void* self, const void** block) {
    auto& pass = *static_cast<ZipPass*>(self);
    *block = pass.block_.data();
    const la_ssize_t count = pass.bytes_->read_at(pass.block_.data(), kZipBlockBytes, pass.place_);
    if (count > 0) pass.place_ += static_cast<std::size_t>(count);
    return count;
  }

  static la_int64_t seek(archive* /*archive*/, void* self, la_int64_t offset, int whence) {
    auto& pass = *static_cast<ZipPass*>(self);
    const auto size = static_cast<la_int64_t>(pass.bytes_->size);
    const auto from = static_cast<la_int64_t>(whence == SEEK_CUR ? pass.place_ : 0) +
                      (whence == SEEK_END ? size : 0);
    if (offset < -from || offset > size - from) return ARCHIVE_FATAL;
    pass.place_ = static_cast<std::size_t>(from + offset);
    return from + offset;
  }

  std::shared_ptr<const ZipBytes> bytes_;
  std::size_t place_ = 0;
  std::array<char, kZipBlockBytes> block_{};
  std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
};

ZipBytes zip_bytes(ByteStream& stream) {
  ZipBytes bytes{stream.name(), stream.file()};
  if (const auto size = stream.file()->size(); size && !stream.is_unpacked()) {
    bytes.size = *size;
    return bytes;
  }
  while (bytes.size == bytes.held.size()) {
    if (bytes.size > kMostHeldZipBytes) {
      throw InputError(
          fmt::format("{}: a zip file from a pipe or an archive is over the limit of {} bytes; "
                      "save it as a file of its own",
                      bytes.name, kMostHeldZipBytes));
    }
    bytes.held.resize(bytes.size + kZipBlockBytes);
    bytes.size += stream.read(bytes.held.data() + bytes.size, kZipBlockBytes);
  }
  bytes.held.resize(bytes.size);
  return bytes;
}

/// A zip file ends with a record that points to its index, and a comment of up to 65,535 bytes.
/// libarchive looks for that record only in the last 16 KiB.
ZipBytes without_comment(ZipBytes bytes) {
  constexpr std::size_t kRecordBytes = 22;  // The last two are the length of the comment.
  std::string tail(std::min<std::size_t>(bytes.size, kRecordBytes + 0xFFFF), '\0');
  if (bytes.read_at(tail.data(), tail.size(), bytes.size - tail.size()) != std::ssize(tail))
    return bytes;
  for (std::size_t end = tail.size(); end >= kRecordBytes; --end) {
    const std::size_t comment = static_cast<unsigned char>(tail[end - 2]) +
                                std::size_t{256} * static_cast<unsigned char>(tail[end - 1]);
    if (end + comment != tail.size() || tail.compare(end - kRecordBytes, 4, "PK\5\6") != 0)
      continue;
    bytes.size -= comment;
    break;
  }
  return bytes;
}

/// By the zip format, a name that is not UTF-8 is in the code page of the first IBM PC.
std::string name_in_utf8(std::string name) {
  std::string text;
  if (std::ranges::all_of(name, [](unsigned char c) { return c < 0x80; })) return name;
  for (const char* encoding : {"UTF-8", "CP437"}) {
    if (is_known_encoding(encoding) && Decoder(encoding).move_as_utf8(name, true, text))
      return text;
  }
  return name;
}

}  // namespace

Zip::Zip(ByteStream bytes) : bytes_(std::make_shared<ZipBytes>(without_comment(zip_bytes(bytes)))) {
  ZipPass pass(bytes_);
  while (archive_entry* entry = pass.next_member()) {
    if (members_.size() == kMostZipMembers) {
      throw InputError(fmt::format("{}: the zip file is over the limit of {} members; unpack it",
                                   name(), kMostZipMembers));
    }
    const char* path = archive_entry_pathname(entry);
    members_.push_back(path != nullptr ? name_in_utf8(path)
                                       : fmt::format("member {}", members_.size() + 1));
  }
}

const std::string& Zip::name() const { return bytes_->name; }

ByteStream Zip::open(std::size_t member, const std::string& name) const {
  auto pass = std::make_shared<ZipPass>(bytes_);
  archive_entry* entry = nullptr;
  for (std::size_t i = 0; i <= member; ++i) {
    entry = pass->next_member();
    if (entry == nullptr) pass->refuse("it changed while it was read");
  }
  if (archive_entry_is_encrypted(entry) != 0)
    throw InputError(name + ": it is locked by a password; unpack it first");
  bytes_->file->check_length(name, static_cast<std::size_t>(archive_entry_size(entry)));
  return {name, bytes_->file,
          [pass](char* buffer, std::size_t most) { return pass->read(buffer, most); }};
}

}  // namespace firmwatt
