#include "io/table/text_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "io/table/no_table.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kChunkBytes = std::size_t{1} << 16;
constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

// UTF-16 or UTF-32 and its byte order, from its mark or from the zero halves of Latin letters.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with({"\xFF\xFE\0\0", 4})) return "UTF-32LE";
  if (bytes.starts_with({"\0\0\xFE\xFF", 4})) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  if (zeros[1] > bytes.size() / 4 && zeros[0] <= zeros[1] / 8) return "UTF-16LE";
  if (zeros[0] > bytes.size() / 4 && zeros[1] <= zeros[0] / 8) return "UTF-16BE";
  return nullptr;
}

void refuse_binary(std::string_view text, const std::string& path) {
  unsigned char lowest = ' ';
  for (const char c : text) lowest = std::min(lowest, static_cast<unsigned char>(c));
  if (lowest < '\a') {
    throw NoTable(path + ": this is a binary file, not text; export it as CSV");
  }
}

// Text in ISO-2022-JP, UTF-7 and the like has only bytes below 128, and so would pass for UTF-8.
bool may_pass_for_ascii(const std::string& code_page) {
  const std::string probe = "Az09,;+-\n\x1B$B!!\x1B(B\x1B$)C\x0E!!\x0F";
  std::string bytes = probe;
  std::string text;
  return !Decoder(code_page).move_as_utf8(bytes, true, text) || text != probe;
}

bool is_ascii(std::string_view bytes) {
  unsigned char bits = 0;
  for (const char c : bytes) bits |= static_cast<unsigned char>(c);
  return bits < 0x80;
}

}  // namespace

TextStream::TextStream(ByteStream bytes, std::string code_page)
    : source_(std::move(bytes)), code_page_(std::move(code_page)) {
  if (!code_page_.empty() && !is_known_encoding(code_page_)) {
    throw InputError(phrase(
        "--encoding is {}; give a name that 'iconv -l' lists, such as cp1250, cp1251, gbk or cp932",
        quote_cell(code_page_)));
  }
}

bool TextStream::append_to(std::string& text) {
  if (finished_) return false;
  const bool first = !std::exchange(started_, true);
  const std::size_t kept = bytes_.size();
  bytes_.resize(kept + kChunkBytes);
  const std::size_t count = source_.read(bytes_.data() + kept, kChunkBytes);
  bytes_.resize(kept + count);
  finished_ = count < kChunkBytes;
  if (first) choose_encoding();
  if (!decoder_) refuse_binary(bytes_, name());

  std::string piece = decode();
  if (decoder_) refuse_binary(piece, name());
  while (first && piece.starts_with(kUtf8Mark)) piece.erase(0, kUtf8Mark.size());
  if (finished_ && piece.ends_with('\x1A')) piece.pop_back();  // The end mark of DOS tools.
  append_lines(piece, text);
  return true;
}

// What the first bytes show for certain counts above --encoding, which serves every file of a run.
void TextStream::choose_encoding() {
  if (const char* wide = wide_encoding(bytes_)) {
    decoder_.emplace(wide);
  } else if (bytes_.starts_with(kUtf8Mark)) {
    decoder_.emplace("UTF-8");
  } else if (!code_page_.empty() && may_pass_for_ascii(code_page_)) {
    decoder_.emplace(code_page_);
  } else if (bytes_.find("\x1B$B") != std::string::npos && is_ascii(bytes_)) {
    decoder_.emplace("ISO-2022-JP");
  }
}

std::string TextStream::decode() {
  std::string piece;
  if (!decoder_) {
    if (is_ascii(bytes_)) return std::exchange(bytes_, {});
    if (Decoder("UTF-8").move_as_utf8(bytes_, finished_, piece)) return piece;
    guessed_ = code_page_.empty();
    decoder_.emplace(guessed_ ? "WINDOWS-1252" : code_page_);
  }
  if (decoder_->move_as_utf8(bytes_, finished_, piece)) return piece;
  throw InputError(
      fmt::format("{}: the file is not valid UTF-8, UTF-16 or {} text; save it as UTF-8{}", name(),
                  code_page_.empty() ? "Windows-1252" : code_page_,
                  guessed_ ? phrase(", or give --encoding") : ""));
}

// Any run of \r before \n is one line end: a CRLF written in text mode on Windows has two.
void TextStream::append_lines(std::string_view piece, std::string& text) {
  while (!piece.empty()) {
    const std::size_t plain = std::min(piece.find('\r'), piece.size());
    if (plain > 0) {
      if (piece.front() != '\n') text.append(returns_, '\n');
      text.append(piece.substr(0, plain));
      returns_ = 0;
    }
    if (plain == piece.size()) break;
    ++returns_;
    piece.remove_prefix(plain + 1);
  }
  if (finished_) text.append(returns_, '\n');
}

std::string read_text_file(const std::string& path, std::size_t max_bytes) {
  TextStream stream(ByteStream(path, max_bytes));
  std::string text;
  while (stream.append_to(text)) {
  }
  return text;
}

}  // namespace firmwatt
