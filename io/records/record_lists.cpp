#include "io/records/record_lists.hpp"

#include <fmt/format.h>

#include <istream>
#include <map>
#include <nlohmann/json.hpp>
#include <streambuf>
#include <utility>

#include "firmwatt/errors.hpp"
#include "io/config/parse_json.hpp"
#include "io/table/grid.hpp"
#include "io/table/text_file.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostKeyBytes = 1000;

/// Lends decoded text to the JSON parser, a piece at a time.
class JsonText final : public std::streambuf {
 public:
  explicit JsonText(TextStream text) : text_(std::move(text)) {}

  /// Passes over blanks, and returns whether anything follows them.
  bool has_more() {
    while (sgetc() == ' ' || sgetc() == '\n' || sgetc() == '\t') sbumpc();
    return sgetc() != traits_type::eof();
  }

 private:
  int_type underflow() override {
    piece_.clear();
    while (piece_.empty() && text_.append_to(piece_)) {
    }
    setg(piece_.data(), piece_.data(), piece_.data() + piece_.size());
    return piece_.empty() ? traits_type::eof() : traits_type::to_int_type(piece_[0]);
  }

  TextStream text_;
  std::string piece_;
};

/// Takes the parser's events, and keeps only the values and what they belong to.
class RecordCollector final : public nlohmann::json_sax<Json> {
 public:
  explicit RecordCollector(std::string name) : name_(std::move(name)) {}

  std::vector<RecordList> finish() { return std::move(lists_); }

  bool null() override { return add_value("", false); }
  bool binary(binary_t& /*bytes*/) override { return true; }
  bool boolean(bool value) override { return add_value(value ? "true" : "false", false); }
  bool string(std::string& value) override { return add_value(value, false); }
  bool number_integer(std::int64_t value) override { return add_number(value); }
  bool number_unsigned(std::uint64_t value) override { return add_number(value); }
  bool number_float(double value, const std::string& /*text*/) override {
    return add_number(value);
  }

  bool key(std::string& name) override {
    key_.assign(open_.back().prefix).append(name);
    if (key_.size() > kMostKeyBytes) refuse("a key is longer than", kMostKeyBytes, " bytes");
    return true;
  }

  bool start_object(std::size_t /*size*/) override {
    // What seemed to be a row is a group of records, as in [[{...}, {...}], [{...}]].
    if (!open_.empty() && open_.back().kind == Nesting::kRow && open_.back().items == 0) {
      open_.back().kind = Nesting::kList;
      lists_[open_.back().list].records.pop_back();
    }
    if (open_.empty() || open_.back().kind == Nesting::kList) return start_record(Nesting::kObject);
    return enter({Nesting::kObject, open_.back().list, next_key() + "."});
  }

  bool start_array(std::size_t /*size*/) override {
    if (open_.empty()) return enter({Nesting::kList, 0});
    if (open_.back().kind == Nesting::kList) return start_record(Nesting::kRow);
    const std::size_t parent = open_.back().list;
    const std::string& key = next_key();
    const auto [found, is_new] = list_of_key_.try_emplace({parent, key}, lists_.size());
    if (is_new) {
      if (lists_.size() == kMostJsonLists) refuse("it has more than", kMostJsonLists, " lists");
      lists_.push_back({parent == 0 ? key : lists_[parent].path + "." + key, parent});
      key_indices_.emplace_back();
    }
    return enter({Nesting::kList, found->second});
  }

  bool end_object() override { return end_array(); }
  bool end_array() override {
    open_.pop_back();
    return true;
  }

  bool parse_error(std::size_t /*place*/, const std::string& /*token*/,
                   const Json::exception& error) override {
    refuse_json(error, name_);
  }

 private:
  /// An object or a list that is not closed yet.
  struct Nesting {
    enum Kind : std::uint8_t { kList, kObject, kRow };
    Kind kind;
    std::size_t list;
    std::string prefix{};   ///< Of the keys of an object inside a record.
    std::size_t items = 0;  ///< Of a row.
  };

  [[noreturn]] void refuse(const char* cause, std::size_t limit, const char* unit) const {
    throw InputError(fmt::format(
        "{}: the JSON is past a limit, as {} {}{}; give a plain list of records, or CSV", name_,
        cause, limit, unit));
  }

  bool enter(Nesting nesting) {
    if (open_.size() == kMostJsonDepth) refuse("it is nested deeper than", kMostJsonDepth, "");
    open_.push_back(std::move(nesting));
    return true;
  }

  bool start_record(Nesting::Kind kind) {
    const std::size_t index = open_.empty() ? 0 : open_.back().list;
    RecordList& list = lists_[index];
    list.records.push_back(
        {list.values.size(), index == 0 ? 0 : lists_[list.parent].records.size() - 1});
    list.has_named_keys = list.has_named_keys || kind == Nesting::kObject;
    return enter({kind, index});
  }

  const std::string& next_key() {
    if (open_.back().kind == Nesting::kRow) key_ = fmt::format("#{}", ++open_.back().items);
    return key_;
  }

  template <typename Number>
  bool add_number(Number value) {
    return add_value(fmt::to_string(value), true);
  }

  bool add_value(std::string_view text, bool is_number) {
    // A list of plain values, such as a record's tags, has no records.
    if (open_.empty() || open_.back().kind == Nesting::kList) return true;
    RecordList& list = lists_[open_.back().list];
    const auto [found, is_new] =
        key_indices_[open_.back().list].try_emplace(next_key(), list.keys.size());
    if (is_new) {
      if (list.keys.size() == kMaxTableColumns)
        refuse("its records have more than", kMaxTableColumns, " keys");
      list.keys.push_back(key_);
    }
    list.values.push_back({list.text.size(), found->second, is_number});
    list.text += text;
    return true;
  }

  std::string name_;
  std::vector<RecordList> lists_{1};
  std::vector<std::map<std::string, std::uint32_t>> key_indices_{1};  ///< For each list.
  std::map<std::pair<std::size_t, std::string>, std::size_t> list_of_key_;
  std::vector<Nesting> open_;
  std::string key_;
};

}  // namespace

std::vector<RecordList> read_record_lists(ByteStream bytes, const std::string& encoding) {
  RecordCollector collector(bytes.name());
  JsonText text(TextStream(std::move(bytes), encoding));
  std::istream stream(&text);
  while (text.has_more())
    Json::sax_parse(stream, &collector, Json::input_format_t::json, /*strict=*/false);
  return collector.finish();
}

}  // namespace firmwatt
