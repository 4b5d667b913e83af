#include "engine/table/text_file.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string_view>
#include <system_error>

#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kChunkBytes = std::size_t{1} << 16;
constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

// The byte order of UTF-16 text, from its mark or from the zero halves of Latin letters.
const char* utf16_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  bytes = bytes.substr(0, kChunkBytes);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  if (zeros[1] > bytes.size() / 4 && zeros[0] <= zeros[1] / 8) return "UTF-16LE";
  if (zeros[0] > bytes.size() / 4 && zeros[1] <= zeros[0] / 8) return "UTF-16BE";
  return nullptr;
}

void refuse_binary(std::string_view text, const std::string& path) {
  if (std::ranges::any_of(text, [](unsigned char c) { return c < '\a'; })) {
    throw InputError(fmt::format(
        "{}: this is a binary file, not text; unpack an archive, or save a spreadsheet as CSV",
        path));
  }
}

std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  std::string text;
  text.reserve(bytes.size());
  std::string chunk(kChunkBytes, '\0');
  char* in = bytes.data();
  std::size_t in_left = bytes.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::ptrdiff_t>(converter) == -1) {
    throw std::system_error(errno, std::generic_category(), fmt::format("decoding {}", encoding));
  }
  bool valid = true;
  while (valid && in_left > 0) {
    char* out = chunk.data();
    std::size_t out_left = chunk.size();
    valid = iconv(converter, &in, &in_left, &out, &out_left) == 0 || errno == E2BIG;
    text.append(chunk.data(), out);
  }
  iconv_close(converter);
  if (!valid) return std::nullopt;
  return text;
}

std::string read_file_bytes(const std::string& path, std::size_t max_bytes) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) {
    throw InputError(fmt::format("{}: this is a directory; name a file", path));
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw InputError(
        fmt::format("{}: cannot open the file: {}", path, std::generic_category().message(errno)));
  }
  const auto check_size = [&](std::uintmax_t size) {
    if (size > max_bytes) {
      throw InputError(fmt::format("{}: the file is over the limit of {} bytes", path, max_bytes));
    }
  };
  // A pipe has no size, so the limit is also checked while reading.
  if (const auto size = std::filesystem::file_size(path, error); !error) check_size(size);
  std::string bytes;
  std::string chunk(kChunkBytes, '\0');
  while (file) {
    file.read(chunk.data(), kChunkBytes);
    const bool first = bytes.empty();
    bytes.append(chunk.data(), static_cast<std::size_t>(file.gcount()));
    if (first && utf16_encoding(bytes) == nullptr) refuse_binary(bytes, path);
    check_size(bytes.size());
  }
  if (file.bad()) throw InputError(fmt::format("{}: reading the file failed", path));
  return bytes;
}

std::string decode_text(std::string bytes, const std::string& path) {
  const char* utf16 = utf16_encoding(bytes);
  if (utf16 == nullptr && std::ranges::all_of(bytes, [](unsigned char c) { return c < 0x80; })) {
    return bytes;
  }
  auto text = to_utf8(bytes, utf16 != nullptr ? utf16 : "UTF-8");
  if (!text && utf16 == nullptr && !bytes.starts_with(kUtf8Mark)) {
    text = to_utf8(bytes, "WINDOWS-1252");
  }
  if (!text) {
    throw InputError(fmt::format(
        "{}: the file is not valid UTF-8, UTF-16 or Windows-1252 text; save it as UTF-8", path));
  }
  return std::move(*text);
}

// Any run of \r before \n is one line end: a CRLF written in text mode on Windows has two.
void unify_line_ends(std::string& text) {
  std::size_t out = 0;
  std::size_t returns = 0;
  for (const char c : text) {
    if (c == '\n') {
      out -= returns;
    }
    returns = c == '\r' ? returns + 1 : 0;
    text[out++] = c == '\r' ? '\n' : c;
  }
  text.resize(out);
}

}  // namespace

std::string read_text_file(const std::string& path, std::size_t max_bytes) {
  std::string text = decode_text(read_file_bytes(path, max_bytes), path);
  refuse_binary(text, path);
  std::size_t start = 0;
  while (std::string_view(text).substr(start).starts_with(kUtf8Mark)) start += kUtf8Mark.size();
  text.erase(0, start);
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS tools.
  unify_line_ends(text);
  return text;
}

}  // namespace firmwatt
