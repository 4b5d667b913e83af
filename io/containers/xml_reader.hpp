#pragma once

#include <charconv>
#include <cstddef>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>

#include "io/containers/byte_stream.hpp"

struct XML_ParserStruct;

namespace firmwatt {

inline constexpr std::size_t kMostXmlDepth = 64;

/// The whole number that is all of the text.
inline std::optional<std::size_t> xml_index(std::string_view text, int base = 10) {
  std::size_t value = 0;
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value, base);
  return result.ec == std::errc() && result.ptr == end ? std::optional(value) : std::nullopt;
}

/// The attributes of an element.
class XmlAttributes {
 public:
  explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}
  /// Empty if there is none of this name.
  std::string_view operator[](std::string_view name) const;

 private:
  const char** pairs_;
};

/// Streams XML through Expat to the functions that a derived class overrides, which may throw.
/// Names come without the prefix of their namespace. Of a workbook's AlternateContent, only the
/// Fallback comes, since each Choice is for programs that know an extension (ECMA-376, part 3).
class XmlReader {
 public:
  /// `noun` is what messages call the file.
  explicit XmlReader(ByteStream bytes, const char* noun = "workbook");
  XmlReader(const XmlReader&) = delete;
  XmlReader& operator=(const XmlReader&) = delete;
  virtual ~XmlReader() = default;

  /// Reads until `pause` is called, and returns true, or to the end. Throws InputError for bad XML.
  bool read_on();

 protected:
  virtual void on_start(std::string_view element, XmlAttributes attributes) = 0;
  virtual void on_end(std::string_view /*element*/) {}
  /// The text of an element may come in several pieces.
  virtual void on_text(std::string_view /*piece*/) {}

  void pause();
  [[noreturn]] void refuse(std::string_view cause) const;
  [[nodiscard]] const ByteStream& bytes() const { return bytes_; }

 private:
  template <typename Handle>
  static void guarded(void* self, Handle handle);

  ByteStream bytes_;
  const char* noun_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_ParserStruct*)> parser_;
  std::exception_ptr error_;
  std::size_t depth_ = 0;
  std::size_t depth_in_choice_ = 0;
  std::size_t bytes_without_event_ = 0;
  bool paused_ = false;
  bool drained_ = false;
};

using ElementVisitor = std::function<void(std::string_view element, XmlAttributes attributes)>;

/// Calls `visit` at the start of each element.
void for_each_element(ByteStream bytes, const ElementVisitor& visit);

}  // namespace firmwatt
