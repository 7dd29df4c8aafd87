#include "client/sdk/result_json.h"

#include "client/sdk/client.h"
#include "proto/reflection/field_path.h"
#include "proto/reflection/json.h"
#include "proto/support/rapid_json.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

using rapidjson::Value;

class JsonLine {
 public:
  Value From(const Message& message) {
    rapidjson::Document parsed(&memory_);
    parsed.Parse<rapidjson::kParseFullPrecisionFlag>(
        ToJson(message, {.zeros = message.GetDescriptor() != v1::Recipe::descriptor()}).c_str());
    Value value(parsed, memory_);
    Adapt(value, *message.GetDescriptor());
    return value;
  }

  Value From(const std::string& text) {
    const std::string valid = IsUtf8(text) ? text : OneLine(text);
    return {valid.data(), static_cast<rapidjson::SizeType>(valid.size()), memory_};
  }

  void Add(Value& object, const char* key, Value value) {
    object.AddMember(rapidjson::StringRef(key), value, memory_);
  }

  void Append(Value& array, Value value) { array.PushBack(value, memory_); }

  static std::string Text(const Value& value) {
    rapidjson::StringBuffer buffer;
    rapidjson::Writer<rapidjson::StringBuffer> writer(buffer);
    value.Accept(writer);
    return buffer.GetString();
  }

 private:
  void Adapt(Value& object, const MessageType& type) {
    if (!object.IsObject()) return;
    // By number, because comparing this version's iterators is ambiguous in C++20.
    for (rapidjson::SizeType i = 0; i < object.MemberCount(); ++i) {
      auto& member = object.MemberBegin()[i];
      const Field& field = *type.FindFieldByName(member.name.GetString());
      if (field.is_map()) {
        for (rapidjson::SizeType j = 0; j < member.value.MemberCount(); ++j)
          Adapt(member.value.MemberBegin()[j].value, *field.message_type()->map_value());
      } else if (field.is_repeated()) {
        for (Value& entry : member.value.GetArray()) Adapt(entry, field);
      } else {
        Adapt(member.value, field);
      }
    }
    if (&type == v1::Session::descriptor())
      Add(object, "id", From(SessionId(object["name"].GetString())));
    if (&type == v1::GalleryItem::descriptor())
      Add(object, "id", From(GalleryId(object["name"].GetString())));
  }

  void Adapt(Value& value, const Field& field) {
    if (field.message_type() != nullptr) {
      Adapt(value, *field.message_type());
    } else if (field.type() == Field::TYPE_UINT64 && field.name() != "seed") {
      value.SetUint64(std::stoull(value.GetString()));
    }
  }

  rapidjson::MemoryPoolAllocator<> memory_;
};

void AddExport(JsonLine& line, Value& root, const Export& result,
               const std::filesystem::path& folder) {
  Value files(rapidjson::kArrayType);
  for (const ExportedFile& file : result.files) {
    if (file.path.empty()) continue;
    Value entry = line.From(file.header);
    line.Add(entry, "path",
             line.From(folder.empty() ? file.path
                                      : std::filesystem::absolute(file.path)
                                            .lexically_normal()
                                            .lexically_proximate(folder.lexically_normal())
                                            .string()));
    line.Add(entry, "size_bytes", Value(file.size_bytes));
    line.Add(entry, "sha256", line.From(file.sha256));
    line.Append(files, std::move(entry));
  }
  line.Add(root, "files", std::move(files));
  line.Add(root, "step", Value(result.recipe.steps()));
  line.Add(root, "revision", Value(result.revision));
  line.Add(root, "renderer", line.From(result.renderer));
  line.Add(root, "output", line.From(result.output));
  line.Add(root, "recipe", line.From(result.recipe));
}

}  // namespace

std::string ResultJson(const Message& message) { return JsonLine::Text(JsonLine().From(message)); }

std::string ResultJson(const Export& result) {
  JsonLine line;
  Value root(rapidjson::kObjectType);
  AddExport(line, root, result, "");
  return JsonLine::Text(root);
}

std::string Manifest(const Export& result, const std::filesystem::path& folder) {
  JsonLine line;
  Value root(rapidjson::kObjectType);
  line.Add(root, "manifest_version", Value(1));
  AddExport(line, root, result, folder);
  rapidjson::StringBuffer buffer;
  rapidjson::PrettyWriter<rapidjson::StringBuffer> writer(buffer);
  writer.SetIndent(' ', 2);
  root.Accept(writer);
  return std::string(buffer.GetString()) + "\n";
}

std::string ResultJson(const v1::WatchEvent::Frame& frame, const std::string& path) {
  JsonLine line;
  Value root(rapidjson::kObjectType);
  line.Add(root, "step", Value(frame.step()));
  line.Add(root, "revision", Value(frame.revision()));
  if (!path.empty()) line.Add(root, "path", line.From(path));
  return JsonLine::Text(root);
}

}  // namespace gasworks
