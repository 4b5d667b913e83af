#include "io/containers/xml_reader.hpp"

#include <expat.h>
#include <fmt/format.h>

#include <new>
#include <utility>

#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kXmlChunkBytes = std::size_t{1} << 16;
// Expat holds a whole tag in memory.
constexpr std::size_t kMostTagBytes = std::size_t{1} << 22;

std::string_view without_prefix(const char* name) {
  const char* end = name;
  for (; *end != '\0'; ++end) {
    if (*end == ':') name = end + 1;
  }
  return {name, end};
}

class ElementReader final : public XmlReader {
 public:
  ElementReader(ByteStream bytes, const ElementVisitor& visit)
      : XmlReader(std::move(bytes)), visit_(visit) {}

 private:
  void on_start(std::string_view element, XmlAttributes attributes) override {
    visit_(element, attributes);
  }

  const ElementVisitor& visit_;
};

}  // namespace

std::string_view XmlAttributes::operator[](std::string_view name) const {
  for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
    if (without_prefix(pair[0]) == name) return pair[1];
  }
  return {};
}

// An exception must not pass through Expat, which is written in C, so it waits in `error_`.
template <typename Handle>
void XmlReader::guarded(void* self, Handle handle) {
  auto& reader = *static_cast<XmlReader*>(self);
  if (reader.error_) return;
  reader.bytes_without_event_ = 0;
  try {
    handle(reader);
  } catch (...) {
    reader.error_ = std::current_exception();
    XML_StopParser(reader.parser_.get(), XML_FALSE);
  }
}

XmlReader::XmlReader(ByteStream bytes, const char* noun)
    : bytes_(std::move(bytes)), noun_(noun), parser_(XML_ParserCreate(nullptr), XML_ParserFree) {
  if (!parser_) throw std::bad_alloc();
  XML_SetUserData(parser_.get(), this);
  XML_SetStartElementHandler(parser_.get(), [](void* self, const char* name, const char** pairs) {
    guarded(self, [&](XmlReader& reader) {
      if (++reader.depth_ > kMostXmlDepth)
        reader.refuse(fmt::format("its XML is nested deeper than the limit of {}", kMostXmlDepth));
      const std::string_view element = without_prefix(name);
      if (reader.depth_in_choice_ > 0 || element == "Choice") {
        ++reader.depth_in_choice_;
      } else {
        reader.on_start(element, XmlAttributes(pairs));
      }
    });
  });
  XML_SetEndElementHandler(parser_.get(), [](void* self, const char* name) {
    guarded(self, [&](XmlReader& reader) {
      --reader.depth_;
      if (reader.depth_in_choice_ > 0) {
        --reader.depth_in_choice_;
      } else {
        reader.on_end(without_prefix(name));
      }
    });
  });
  XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int size) {
    guarded(self, [&](XmlReader& reader) {
      if (reader.depth_in_choice_ == 0) reader.on_text({text, static_cast<std::size_t>(size)});
    });
  });
  // No workbook or feed has a document type, whose entities could expand without bound.
  XML_SetStartDoctypeDeclHandler(
      parser_.get(), [](void* self, const char*, const char*, const char*, int) {
        guarded(self, [](XmlReader& reader) { reader.refuse("its XML declares a document type"); });
      });
}

bool XmlReader::read_on() {
  while (paused_ || !drained_) {
    XML_Status status = XML_STATUS_OK;
    if (paused_) {
      status = XML_ResumeParser(parser_.get());
    } else {
      void* buffer = XML_GetBuffer(parser_.get(), kXmlChunkBytes);
      if (buffer == nullptr) throw std::bad_alloc();
      const std::size_t count = bytes_.read(static_cast<char*>(buffer), kXmlChunkBytes);
      drained_ = count < kXmlChunkBytes;
      bytes_without_event_ += count;
      if (bytes_without_event_ > kMostTagBytes)
        refuse(fmt::format("a tag of its XML is over the limit of {} bytes", kMostTagBytes));
      status = XML_ParseBuffer(parser_.get(), static_cast<int>(count), drained_ ? 1 : 0);
    }
    if (error_) std::rethrow_exception(error_);
    if (status == XML_STATUS_ERROR)
      refuse(fmt::format("bad XML: {}", XML_ErrorString(XML_GetErrorCode(parser_.get()))));
    paused_ = status == XML_STATUS_SUSPENDED;
    if (paused_) return true;
  }
  return false;
}

void XmlReader::pause() { XML_StopParser(parser_.get(), XML_TRUE); }

void XmlReader::refuse(std::string_view cause) const {
  throw InputError(fmt::format("{}: the {} is damaged ({}); download or save it again",
                               bytes_.name(), noun_, cause));
}

void for_each_element(ByteStream bytes, const ElementVisitor& visit) {
  ElementReader(std::move(bytes), visit).read_on();
}

}  // namespace firmwatt
