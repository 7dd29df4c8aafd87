#include "server/export/model.h"

#include <glm/common.hpp>
#include <glm/vec2.hpp>
#include <glm/vec4.hpp>
#include <nlohmann/json.hpp>

#include "absl/strings/str_cat.h"
#include "proto/reflection/json.h"
#include "proto/support/status.h"
#include "server/encoding/containers.h"
#include "server/export/maps.h"
#include "server/planet/layers/rings.h"
#include "server/planet/sphere.h"

namespace gasworks {
namespace {

using Output = v1::Output;
using Json = nlohmann::json;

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
Mesh GridMesh(int columns, int rows, At at) {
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
  return GridMesh(192, 96, [](double u, double v) {
    const double longitude = 2 * kPi * (u - 0.5);
    const glm::vec3 p = Direction(kPi * (0.5 - v), longitude);
    return Vertex{p, p, {EastAt(longitude), 1}, {u, v}};
  });
}

Mesh Annulus(glm::dvec2 radii) {
  return GridMesh(384, 1, [&](double around, double outward) {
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
  size_t Add(const char* list, Json entry) {
    json_[list].push_back(std::move(entry));
    return json_[list].size() - 1;
  }

  // Returns a reference to it, as a material holds one.
  Json AddTexture(const Spool::Extents& png, const std::string& name, bool wraps) {
    constexpr int kLinear = 9729, kTrilinear = 9987, kRepeat = 10497, kClamp = 33071;
    const size_t view = AddView(png, Json::object());
    const size_t image =
        Add("images", {{"name", name}, {"bufferView", view}, {"mimeType", "image/png"}});
    const size_t sampler = Add("samplers", {{"magFilter", kLinear},
                                            {"minFilter", kTrilinear},
                                            {"wrapS", wraps ? kRepeat : kClamp},
                                            {"wrapT", kClamp}});
    return {{"index", Add("textures", {{"source", image}, {"sampler", sampler}})}};
  }

  // Returns a primitive without its material.
  Json AddGeometry(const Mesh& mesh) {
    constexpr int kVertexBuffer = 34962, kIndexBuffer = 34963, kUnsignedShort = 5123, kFloat = 5126;
    const size_t vertices = AddView(Spooled(mesh.vertices),
                                    {{"byteStride", sizeof(Vertex)}, {"target", kVertexBuffer}});
    const size_t indices = AddView(Spooled(mesh.indices), {{"target", kIndexBuffer}});
    Json primitive;
    for (const auto& [name, offset, type] :
         {std::tuple("POSITION", offsetof(Vertex, position), "VEC3"),
          std::tuple("NORMAL", offsetof(Vertex, normal), "VEC3"),
          std::tuple("TANGENT", offsetof(Vertex, tangent), "VEC4"),
          std::tuple("TEXCOORD_0", offsetof(Vertex, uv), "VEC2")}) {
      primitive["attributes"][name] = Add("accessors", {{"bufferView", vertices},
                                                        {"byteOffset", offset},
                                                        {"componentType", kFloat},
                                                        {"count", mesh.vertices.size()},
                                                        {"type", type}});
    }
    glm::vec3 low = mesh.vertices.front().position;
    glm::vec3 high = low;
    for (const Vertex& vertex : mesh.vertices) {
      low = glm::min(low, vertex.position);
      high = glm::max(high, vertex.position);
    }
    Json& positions = json_["accessors"][primitive["attributes"]["POSITION"].get<size_t>()];
    positions["min"] = {low.x, low.y, low.z};
    positions["max"] = {high.x, high.y, high.z};
    primitive["indices"] = Add("accessors", {{"bufferView", indices},
                                             {"componentType", kUnsignedShort},
                                             {"count", mesh.indices.size()},
                                             {"type", "SCALAR"}});
    return primitive;
  }

  size_t AddNode(const char* name, Json primitive, Json material, glm::dvec3 scale) {
    primitive["material"] = Add("materials", std::move(material));
    const size_t mesh = Add("meshes", {{"name", name}, {"primitives", Json::array({primitive})}});
    return Add("nodes", {{"name", name}, {"mesh", mesh}, {"scale", {scale.x, scale.y, scale.z}}});
  }

  absl::Status WriteGlb(Json extras, const Write& write) {
    RETURN_IF_ERROR(status_);
    const uint64_t size = Spool::SizeOf(buffer_);
    Add("buffers", {{"byteLength", size}});
    json_["asset"] = {{"version", "2.0"}, {"generator", "Gasworks " GASWORKS_VERSION}};
    json_["scene"] = 0;
    json_["extras"] = std::move(extras);
    std::string json = json_.dump();
    json.resize(AlignedUp(json.size(), 4), ' ');
    const uint64_t total = 28 + json.size() + size;
    if (total > UINT32_MAX)
      return Invalid(
          "output.width makes a model of more than 4 GiB, which glTF cannot hold; use a smaller "
          "width");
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

  size_t AddView(const Spool::Extents& data, Json view) {
    const uint64_t size = Spool::SizeOf(data);
    view.update({{"buffer", 0}, {"byteOffset", Spool::SizeOf(buffer_)}, {"byteLength", size}});
    buffer_.insert(buffer_.end(), data.begin(), data.end());
    status_.Update(spool_.Append(std::string(AlignedUp(size, 4) - size, '\0'), buffer_));
    return Add("bufferViews", std::move(view));
  }

  Spool& spool_;
  Spool::Extents buffer_;
  Json json_;
  absl::Status status_;
};

// "saturn-7-". Importers keep materials and images by name, so each planet needs its own names.
std::string NamePrefix(const v1::Recipe& recipe) {
  const std::string preset = recipe.preset().substr(0, recipe.preset().find('@'));
  return absl::StrCat(preset.empty() ? "planet" : preset, "-", recipe.seed(), "-");
}

}  // namespace

Write Model::Texture(Output::Map map) {
  return [this, map](absl::string_view bytes) { return spool_.Append(bytes, textures_[map]); };
}

absl::Status Model::WriteGlb(const v1::Recipe& recipe, const Write& write) {
  Document document(spool_);
  const std::string prefix = NamePrefix(recipe);
  const auto texture = [&](Output::Map map) {
    return document.AddTexture(textures_[map], prefix + InfoOf(map).Name(), !InfoOf(map).of_rings);
  };
  const auto matt = [&](const char* name, const Json& color) -> Json {
    return {{"name", prefix + name},
            {"pbrMetallicRoughness", {{"metallicFactor", 0}, {"baseColorTexture", color}}}};
  };

  const Json sphere = document.AddGeometry(Sphere());
  const glm::dvec3 shape(1, 1 - recipe.body().oblateness(), 1);
  Json ground = matt("surface", texture(Output::COLOR));
  if (textures_.contains(Output::ROUGHNESS))
    ground["pbrMetallicRoughness"]["metallicRoughnessTexture"] = texture(Output::ROUGHNESS);
  if (textures_.contains(Output::NORMAL)) ground["normalTexture"] = texture(Output::NORMAL);
  if (textures_.contains(Output::EMISSION)) {
    ground["emissiveTexture"] = texture(Output::EMISSION);
    ground["emissiveFactor"] = {1, 1, 1};
  }
  std::vector<size_t> parts = {document.AddNode("surface", sphere, ground, shape)};
  if (textures_.contains(Output::CLOUDS)) {
    // Any nearer, and the two would fight over a depth buffer.
    constexpr double kLowestShell = 0.002;
    const double radius = 1 + std::max(recipe.cloud_layer().altitude(), kLowestShell);
    Json clouds = matt("clouds", texture(Output::CLOUDS));
    clouds["alphaMode"] = "BLEND";
    parts.push_back(document.AddNode("clouds", sphere, clouds, shape * radius));
  }
  if (textures_.contains(Output::RINGS)) {
    // Core glTF lets no light through a surface, so a glow stands for what rings let through.
    constexpr double kBacklight = 0.15;
    const Json annulus = document.AddGeometry(Annulus(RingRadii(recipe.rings())));
    const Json strip = texture(Output::RINGS);
    Json rings = matt("rings", strip);
    rings.update({{"alphaMode", "BLEND"},
                  {"doubleSided", true},
                  {"emissiveTexture", strip},
                  {"emissiveFactor", {kBacklight, kBacklight, kBacklight}}});
    parts.push_back(document.AddNode("rings", annulus, rings, glm::dvec3(1)));
  }
  const double half_tilt = glm::radians(recipe.body().tilt()) / 2;
  const size_t planet =
      document.Add("nodes", {{"name", "planet"},
                             {"children", parts},
                             {"rotation", {0, 0, -std::sin(half_tilt), std::cos(half_tilt)}}});
  document.Add("scenes", {{"nodes", Json::array({planet})}});
  return document.WriteGlb({{kRecipeKeyword, Json::parse(ToJson(recipe))}}, write);
}

}  // namespace gasworks
