#include "server/export/model.h"

#include <glm/common.hpp>
#include <glm/vec2.hpp>
#include <glm/vec4.hpp>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "proto/reflection/json.h"
#include "proto/support/status.h"
#include "server/export/containers.h"
#include "server/planet/layers/rings.h"

namespace gasworks {
namespace {

using Output = v1::Output;

struct Vertex {
  glm::vec3 position;
  glm::vec3 normal;
  glm::vec4 tangent;
  glm::vec2 uv;
};

struct Mesh {
  std::vector<Vertex> vertices;
  std::vector<uint16_t> indices;
};

// A grid that runs east and then south, or outward. `at` takes both from 0 to 1.
template <typename At>
Mesh Grid(int columns, int rows, At at) {
  Mesh mesh;
  for (int y = 0; y <= rows; ++y) {
    for (int x = 0; x <= columns; ++x)
      mesh.vertices.push_back(at(1.0 * x / columns, 1.0 * y / rows));
  }
  const auto triangle = [&](int a, int b, int c) {
    const auto apart = [&](int i, int j) {
      return glm::distance(mesh.vertices[i].position, mesh.vertices[j].position) > 1e-6F;
    };
    if (!apart(a, c) || !apart(b, c)) return;  // At a pole.
    for (const int corner : {a, b, c}) mesh.indices.push_back(static_cast<uint16_t>(corner));
  };
  for (int cell = 0; cell < rows * columns; ++cell) {
    const int first = cell + cell / columns;
    triangle(first, first + columns + 1, first + 1);
    triangle(first + 1, first + columns + 1, first + columns + 2);
  }
  return mesh;
}

Mesh Sphere() {
  return Grid(192, 96, [](double u, double v) {
    const double longitude = 2 * kPi * (u - 0.5);
    const glm::vec3 p = Direction(kPi * (0.5 - v), longitude);
    return Vertex{p, p, {EastAt(longitude), 1}, {u, v}};
  });
}

Mesh Annulus(glm::dvec2 radii) {
  return Grid(384, 1, [&](double around, double outward) {
    const glm::dvec3 direction = Direction(0, 2 * kPi * around);
    return Vertex{
        direction * std::lerp(radii.x, radii.y, outward), kNorth, {direction, 1}, {outward, 0.5}};
  });
}

// glTF's JSON, and the order of the pieces of its one buffer.
class Document {
 public:
  explicit Document(Spool& spool) : spool_(spool) {}

  // Returns the entry's index.
  size_t Add(const std::string& list, std::string json) {
    lists_[list].push_back(std::move(json));
    return lists_[list].size() - 1;
  }

  std::string AddTexture(const Spool::Extents& png, bool wraps) {
    constexpr int kLinear = 9729, kTrilinear = 9987, kRepeat = 10497, kClamp = 33071;
    const size_t image = Add(
        "images", absl::StrFormat(R"({"bufferView":%d,"mimeType":"image/png"})", AddView(png, "")));
    const size_t sampler =
        Add("samplers", absl::StrFormat(R"({"magFilter":%d,"minFilter":%d,"wrapS":%d,"wrapT":%d})",
                                        kLinear, kTrilinear, wraps ? kRepeat : kClamp, kClamp));
    return absl::StrFormat(
        R"({"index":%d})",
        Add("textures", absl::StrFormat(R"({"source":%d,"sampler":%d})", image, sampler)));
  }

  // Returns the members of a primitive that describe the geometry.
  std::string AddGeometry(const Mesh& mesh) {
    constexpr int kVertexBuffer = 34962, kIndexBuffer = 34963, kUnsignedShort = 5123, kFloat = 5126;
    const size_t vertices =
        AddView(Spooled(mesh.vertices),
                absl::StrFormat(R"(,"byteStride":%d,"target":%d)", sizeof(Vertex), kVertexBuffer));
    const size_t indices =
        AddView(Spooled(mesh.indices), absl::StrFormat(R"(,"target":%d)", kIndexBuffer));
    const auto attribute = [&](size_t offset, int size, const std::string& more) {
      return Add(
          "accessors",
          absl::StrFormat(
              R"({"bufferView":%d,"byteOffset":%d,"componentType":%d,"count":%d,"type":"VEC%d"%s})",
              vertices, offset, kFloat, mesh.vertices.size(), size, more));
    };
    glm::vec3 low = mesh.vertices.front().position;
    glm::vec3 high = low;
    for (const Vertex& vertex : mesh.vertices) {
      low = glm::min(low, vertex.position);
      high = glm::max(high, vertex.position);
    }
    const size_t first =
        attribute(offsetof(Vertex, position), 3,
                  absl::StrFormat(R"(,"min":[%.9g,%.9g,%.9g],"max":[%.9g,%.9g,%.9g])", low.x, low.y,
                                  low.z, high.x, high.y, high.z));
    attribute(offsetof(Vertex, normal), 3, "");
    attribute(offsetof(Vertex, tangent), 4, "");
    attribute(offsetof(Vertex, uv), 2, "");
    Add("accessors",
        absl::StrFormat(R"({"bufferView":%d,"componentType":%d,"count":%d,"type":"SCALAR"})",
                        indices, kUnsignedShort, mesh.indices.size()));
    return absl::StrFormat(
        R"("attributes":{"POSITION":%d,"NORMAL":%d,"TANGENT":%d,"TEXCOORD_0":%d},"indices":%d)",
        first, first + 1, first + 2, first + 3, first + 4);
  }

  size_t AddNode(const char* name, const std::string& geometry, const std::string& material,
                 glm::dvec3 scale) {
    const size_t look = Add("materials", absl::StrFormat(R"({"name":"%s",%s})", name, material));
    const size_t mesh =
        Add("meshes", absl::StrFormat(R"({"name":"%s","primitives":[{%s,"material":%d}]})", name,
                                      geometry, look));
    return Add("nodes", absl::StrFormat(R"({"name":"%s","mesh":%d,"scale":[%g,%g,%g]})", name, mesh,
                                        scale.x, scale.y, scale.z));
  }

  absl::Status WriteGlb(const std::string& extras, const Write& write) {
    RETURN_IF_ERROR(status_);
    const uint64_t size = Spool::SizeOf(buffer_);
    Add("buffers", absl::StrFormat(R"({"byteLength":%d})", size));
    std::string json = absl::StrFormat(
        R"({"asset":{"version":"2.0","generator":"Gasworks %s"},"scene":0,"extras":%s)",
        GASWORKS_VERSION, extras);
    for (const auto& [name, entries] : lists_)
      absl::StrAppendFormat(&json, R"(,"%s":[%s])", name, absl::StrJoin(entries, ","));
    json += "}";
    json.resize(AlignedUp(json.size(), 4), ' ');
    const uint64_t total = 28 + json.size() + size;
    if (total > UINT32_MAX)
      return Invalid("output.width makes a model of more than 4 GiB, which glTF cannot hold");
    RETURN_IF_ERROR(write("glTF" + Words({2, total, json.size()}) + "JSON" + json + Words({size}) +
                          std::string("BIN") + '\0'));
    return spool_.CopyOut(buffer_, write);
  }

 private:
  template <typename Value>
  Spool::Extents Spooled(const std::vector<Value>& values) {
    Spool::Extents extents;
    status_.Update(spool_.Append(
        {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)}, extents));
    return extents;
  }

  size_t AddView(const Spool::Extents& data, const std::string& more) {
    const uint64_t offset = Spool::SizeOf(buffer_);
    const uint64_t size = Spool::SizeOf(data);
    buffer_.insert(buffer_.end(), data.begin(), data.end());
    status_.Update(spool_.Append(std::string(AlignedUp(size, 4) - size, '\0'), buffer_));
    return Add("bufferViews", absl::StrFormat(R"({"buffer":0,"byteOffset":%d,"byteLength":%d%s})",
                                              offset, size, more));
  }

  Spool& spool_;
  Spool::Extents buffer_;
  std::map<std::string, std::vector<std::string>> lists_;
  absl::Status status_;
};

}  // namespace

Write Model::Texture(Output::Map map) {
  return [this, map](absl::string_view bytes) { return spool_.Append(bytes, textures_[map]); };
}

absl::Status Model::WriteGlb(const v1::Recipe& recipe, const Write& write) {
  Document document(spool_);
  // A material's member for a map, or nothing if the planet has no such map.
  const auto member = [&](const char* name, Output::Map map) -> std::string {
    if (!textures_.contains(map)) return "";
    return absl::StrFormat(R"(,"%s":%s)", name,
                           document.AddTexture(textures_[map], map != Output::RINGS));
  };
  const auto matt = [&](Output::Map color, const std::string& more) {
    return absl::StrFormat(R"("pbrMetallicRoughness":{"metallicFactor":0%s%s})",
                           member("baseColorTexture", color), more);
  };

  const std::string sphere = document.AddGeometry(Sphere());
  const glm::dvec3 shape(1, 1 - recipe.body().oblateness(), 1);
  std::string ground = matt(Output::COLOR, member("metallicRoughnessTexture", Output::ROUGHNESS));
  ground += member("normalTexture", Output::NORMAL);
  if (textures_.contains(Output::EMISSION))
    ground += member("emissiveTexture", Output::EMISSION) + R"(,"emissiveFactor":[1,1,1])";
  std::vector<size_t> parts = {document.AddNode("surface", sphere, ground, shape)};
  if (textures_.contains(Output::CLOUDS)) {
    // Any nearer, and the two would fight over a depth buffer.
    const double radius = 1 + std::max(recipe.cloud_layer().altitude(), 0.002);
    parts.push_back(document.AddNode(
        "clouds", sphere, matt(Output::CLOUDS, "") + R"(,"alphaMode":"BLEND")", shape * radius));
  }
  if (textures_.contains(Output::RINGS)) {
    const std::string annulus = document.AddGeometry(Annulus(RingRadii(recipe.rings())));
    parts.push_back(document.AddNode(
        "rings", annulus, matt(Output::RINGS, "") + R"(,"alphaMode":"BLEND","doubleSided":true)",
        glm::dvec3(1)));
  }
  const double half_tilt = glm::radians(recipe.body().tilt()) / 2;
  const size_t planet = document.Add(
      "nodes",
      absl::StrFormat(R"({"name":"planet","children":[%s],"rotation":[0,0,%.9g,%.9g]})",
                      absl::StrJoin(parts, ","), -std::sin(half_tilt), std::cos(half_tilt)));
  document.Add("scenes", absl::StrFormat(R"({"nodes":[%d]})", planet));
  return document.WriteGlb(absl::StrFormat(R"({"%s":%s})", kRecipeKeyword, ToJson(recipe)), write);
}

}  // namespace gasworks
