#include "client/readers/json_tree.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"
#include "proto/support/rapid_json.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

constexpr size_t kDeepest = 64;

// RapidJSON reads its own StringStream through a copy, which would hide the position until the end.
struct Stream : rapidjson::StringStream {
  using rapidjson::StringStream::StringStream;
};

class TreeBuilder : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, TreeBuilder> {
 public:
  TreeBuilder(const std::string& text, const Stream& stream) : text_(text), stream_(stream) {}

  bool Null() { return Add(Node(JsonNode::Kind::kNull)); }
  bool Bool(bool value) { return Value(value ? "true" : "false"); }
  // Numbers arrive here too.
  bool String(const char* text, size_t length, bool /*copy*/) { return Value({text, length}); }
  bool Key(const char* text, size_t length, bool /*copy*/) {
    key_.assign(text, length);
    return true;
  }
  bool StartObject() { return Open(JsonNode::Kind::kObject); }
  bool StartArray() { return Open(JsonNode::Kind::kArray); }
  bool EndObject(size_t /*members*/) { return Close(); }
  bool EndArray(size_t /*elements*/) { return Close(); }

  JsonNode TakeRoot() { return std::move(open_.front().children.front()); }

 private:
  JsonNode Node(JsonNode::Kind kind) {
    for (; counted_ < stream_.Tell(); ++counted_) line_ += text_[counted_] == '\n' ? 1 : 0;
    return {.kind = kind, .line = line_, .key = std::exchange(key_, "")};
  }

  bool Value(std::string text) {
    JsonNode node = Node(JsonNode::Kind::kValue);
    node.text = std::move(text);
    return Add(std::move(node));
  }

  bool Add(JsonNode node) {
    open_.back().children.push_back(std::move(node));
    return true;
  }

  bool Open(JsonNode::Kind kind) {
    open_.push_back(Node(kind));
    return open_.size() <= kDeepest + 1;
  }

  bool Close() {
    JsonNode node = std::move(open_.back());
    open_.pop_back();
    return Add(std::move(node));
  }

  const std::string& text_;
  const Stream& stream_;
  size_t counted_ = 0;
  int line_ = 1;
  std::string key_;
  std::vector<JsonNode> open_{1};  // The first only holds the root.
};

}  // namespace

absl::StatusOr<JsonNode> ParseJson(const std::string& text) {
  // NaN is let through so that the schema can refuse it by its field's name.
  constexpr unsigned kFlags = rapidjson::kParseCommentsFlag | rapidjson::kParseTrailingCommasFlag |
                              rapidjson::kParseNumbersAsStringsFlag |
                              rapidjson::kParseNanAndInfFlag;
  const std::string ended = text + "\n";  // A comment on the last line needs its line end.
  Stream stream(ended.c_str());
  TreeBuilder builder(ended, stream);
  const rapidjson::ParseResult result = rapidjson::Reader().Parse<kFlags>(stream, builder);
  if (result) return builder.TakeRoot();

  const size_t offset = std::min(result.Offset(), absl::StripTrailingAsciiWhitespace(text).size());
  const auto line = 1 + std::ranges::count(text.substr(0, offset), '\n');
  if (result.Code() == rapidjson::kParseErrorTermination) {
    return Invalid(line, ": nested more than ", kDeepest, " deep");
  }
  std::string problem(absl::StripSuffix(rapidjson::GetParseError_En(result.Code()), "."));
  problem[0] = absl::ascii_tolower(problem[0]);
  const std::string rest =
      text.substr(offset, std::min<size_t>(text.find('\n', offset) - offset, 30));
  if (rest.starts_with("'") || rest.starts_with("\u201C") || rest.starts_with("\u201D")) {
    problem = "JSON needs straight double quotes";
  }
  return Invalid(line, ": ", problem, ", at ", rest.empty() ? "the end" : Quoted(rest));
}

}  // namespace gasworks
