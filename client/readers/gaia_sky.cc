#include "client/readers/gaia_sky.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "client/readers/loose_json.h"
#include "proto/reflection/field_path.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

using Kind = JsonNode::Kind;
using Keys = std::initializer_list<const char*>;

const JsonNode* Member(const JsonNode* node, Keys keys) {
  if (node == nullptr) return nullptr;
  for (const JsonNode& child : node->children) {
    if (std::ranges::any_of(keys,
                            [&](const char* key) { return Folded(child.key) == Folded(key); }))
      return &child;
  }
  return nullptr;
}

// The entries of a list, or a lone value as a list of one.
std::vector<const JsonNode*> Entries(const JsonNode* node) {
  if (node == nullptr) return {};
  if (node->kind != Kind::kArray) return {node};
  std::vector<const JsonNode*> entries;
  for (const JsonNode& child : node->children) entries.push_back(&child);
  return entries;
}

// Gaia Sky's manual misspells the word once, and files copy it.
bool SaysGenerate(const JsonNode& node) {
  return node.text.ends_with("generate") || node.text.ends_with("genearte");
}

bool Generates(const JsonNode* part) {
  return part != nullptr && std::ranges::any_of(part->children, SaysGenerate);
}

const JsonNode* MaterialOf(const JsonNode& body) {
  return Member(Member(&body, {"model"}), {"material"});
}

bool HasWork(const JsonNode& body) {
  return Generates(MaterialOf(body)) || Generates(Member(&body, {"cloud"})) ||
         !Entries(Member(&body, {"randomize"})).empty();
}

std::string NameOf(const JsonNode& body) {
  const std::vector<const JsonNode*> names = Entries(Member(&body, {"name", "names"}));
  return names.empty() ? "" : names.front()->text;
}

absl::StatusOr<const JsonNode*> PickBody(const JsonNode& root, const std::string& object) {
  const JsonNode* list = Member(&root, {"objects", "updates"});
  std::vector<const JsonNode*> bodies = Entries(list != nullptr ? list : &root);
  const auto names = [&] {
    std::vector<std::string> all(bodies.size());
    std::ranges::transform(bodies, all.begin(),
                           [](const JsonNode* body) { return OneLine(NameOf(*body)); });
    return all;
  };
  if (!object.empty()) {
    const std::string suggestion = Suggestion(object, names());
    std::erase_if(bodies,
                  [&](const JsonNode* body) { return Folded(NameOf(*body)) != Folded(object); });
    if (bodies.empty())
      return Invalid(root.line, ": there is no object ", Quoted(object), "; ", suggestion);
  }
  const std::string all = absl::StrJoin(names(), ", ");
  const int line = bodies.size() == 1 ? bodies.front()->line : root.line;
  std::erase_if(bodies, [](const JsonNode* body) { return !HasWork(*body); });
  if (bodies.empty()) {
    return Invalid(line, ": there is nothing to generate", all.empty() ? "" : " for ", all,
                   ": no texture is \"generate\", and there is no \"randomize\"");
  }
  if (bodies.size() > 1)
    return Invalid(line, ": pick a body with --object: ", absl::StrJoin(names(), ", "));
  return bodies.front();
}

class Translator {
 public:
  explicit Translator(const JsonNode& body) : body_(body) { result_.recipe.kind = Kind::kObject; }

  absl::StatusOr<TranslatedBody> Translate() {
    Take(&body_, {"name", "names"});
    radius_ = Number(Take(&body_, {"size", "radius", "sizeKm", "radiusKm"}), 6371);
    const std::map<std::string, std::string> seeds = RandomisedLayers();
    Surface(seeds);
    Put("body.radius", radius_, Member(&body_, {"size", "radius", "sizeKm", "radiusKm"}));
    Copy("body.tilt", Take(Member(&body_, {"rotation"}), {"axialTilt"}));
    Node("rings.bands", body_.line).kind = Kind::kArray;
    Layer(seeds, "clouds", &Translator::Clouds);
    Layer(seeds, "atmosphere", &Translator::Atmosphere);
    RETURN_IF_ERROR(status_);

    std::vector<std::string> ignored;
    ListIgnored(body_, "", ignored);
    if (!ignored.empty())
      result_.notes.push_back("ignored " + OneLine(absl::StrJoin(ignored, ", ")));
    return result_;
  }

 private:
  // Finds a key and counts it as used.
  const JsonNode* Take(const JsonNode* node, Keys keys) {
    const JsonNode* found = Member(node, keys);
    used_.insert(found);
    return found;
  }

  double Number(const JsonNode* node, double otherwise) {
    double value = otherwise;
    if (node != nullptr && !absl::SimpleAtod(node->text, &value)) {
      status_.Update(Invalid(node->line, ": ", node->key.empty() ? "an entry" : OneLine(node->key),
                             " is ", Quoted(node->text), "; it must be a number"));
    }
    return value;
  }

  // Any integer or fraction, as one of our seeds other than 0.
  std::string Seed(const JsonNode* node) {
    int64_t whole = 0;
    if (node == nullptr) return "1";
    if (!absl::SimpleAtoi(node->text, &whole)) {
      const double number = Number(node, 0);
      const bool is_whole = number == std::trunc(number) && std::abs(number) < 0x1p63;
      whole = is_whole ? static_cast<int64_t>(number) : std::bit_cast<int64_t>(number);
    }
    return absl::StrCat(static_cast<uint64_t>(whole == 0 ? INT64_MIN : whole));
  }

  JsonNode& Node(const std::string& path, int line) {
    JsonNode* node = &result_.recipe;
    for (const absl::string_view key : absl::StrSplit(path, '.')) {
      const auto found = std::ranges::find(node->children, key, &JsonNode::key);
      node = found != node->children.end()
                 ? &*found
                 : &node->children.emplace_back(JsonNode{Kind::kObject, line, std::string(key)});
    }
    node->line = line;
    return *node;
  }

  template <typename Value>
  void Put(const std::string& path, const Value& value, const JsonNode* from = nullptr) {
    // First, as the value may be in a node that adding this one moves.
    std::string text = absl::StrCat(value);
    JsonNode& node = Node(path, from != nullptr ? from->line : body_.line);
    node.kind = Kind::kValue;
    node.text = std::move(text);
  }

  void Copy(const std::string& path, const JsonNode* from) {
    if (from != nullptr) Put(path, from->text, from);
  }

  void CopyEach(const std::string& group, Keys names, const JsonNode* list) {
    const std::vector<const JsonNode*> entries = Entries(list);
    if (entries.size() > 1 && entries.size() != names.size()) {
      status_.Update(
          Invalid(list->line, ": ", OneLine(list->key), " must have ", names.size(), " numbers"));
    }
    for (size_t i = 0; i < names.size() && !entries.empty(); ++i)
      Copy(Child(group, names.begin()[i]), entries[i < entries.size() ? i : 0]);
  }

  void CopyColor(const std::string& path, const JsonNode* list) {
    const std::vector<const JsonNode*> parts = Entries(list);
    if (parts.size() < 3) return Copy(path, list);
    const auto byte = [&](int i) {
      return std::lround(255 * std::clamp(Number(parts[i], 0), 0.0, 1.0));
    };
    Put(path, absl::StrFormat("#%02x%02x%02x", byte(0), byte(1), byte(2)), list);
  }

  // The seed of each layer that "randomize" lists: the one in the same place, or else the first.
  // The word "surface", unlike its twin "model", always takes the first.
  std::map<std::string, std::string> RandomisedLayers() {
    const std::map<std::string, std::string> layers = {{"surface", "surface"},
                                                       {"model", "surface"},
                                                       {"cloud", "clouds"},
                                                       {"clouds", "clouds"},
                                                       {"atmosphere", "atmosphere"}};
    const std::vector<const JsonNode*> names = Entries(Take(&body_, {"randomize"}));
    const std::vector<const JsonNode*> seeds = Entries(Take(&body_, {"seed"}));
    std::map<std::string, std::string> result;
    for (size_t i = 0; i < names.size(); ++i) {
      const auto layer = layers.find(Folded(names[i]->text));
      if (layer == layers.end()) {
        status_.Update(Invalid(names[i]->line, ": randomize has ", Quoted(names[i]->text), "; ",
                               Suggestion(names[i]->text, {"surface", "cloud", "atmosphere"})));
      } else {
        const size_t place = i < seeds.size() && layer->first != "surface" ? i : 0;
        result[layer->second] = Seed(seeds.empty() ? nullptr : seeds[place]);
      }
    }
    Put("seed", result.contains("surface") ? result["surface"]
                                           : Seed(seeds.empty() ? nullptr : seeds.front()));
    return result;
  }

  void Layer(const std::map<std::string, std::string>& seeds, const std::string& name,
             void (Translator::*described)()) {
    if (!seeds.contains(name)) return (this->*described)();
    Put("seeds." + name, seeds.at(name));
  }

  void Surface(const std::map<std::string, std::string>& seeds) {
    if (seeds.contains("surface")) return Put("preset", "random@1");
    const JsonNode* material = MaterialOf(body_);
    const JsonNode* noise = Generates(material) ? Member(material, {"noise"}) : nullptr;
    if (noise == nullptr) {
      Put("preset", "earthlike@1");
      result_.notes.emplace_back(
          Generates(material) ? "the material has no noise, so the terrain is earthlike's"
                              : "the surface is not generated, so earthlike stands in for it");
      if (!Generates(material)) return;
    } else {
      Noise("solid.elevation", noise);
      // Moisture shares the terrain's shape, but is plain Perlin noise over the whole range.
      Octaves("solid.moisture", noise);
      Put("solid.moisture.type", "perlin");
      Copy("solid.climate", Take(noise, {"latitudeInfluence"}));
      if (Member(noise, {"latitudeInfluence"}) == nullptr) Put("solid.ice_latitude", 90);
    }
    for (const JsonNode& texture : material->children) {
      if (SaysGenerate(texture)) used_.insert(&texture);
    }
    const JsonNode* emissive = Member(material, {"emissive", "night"});
    const JsonNode* lights = Take(noise, {"genEmissiveMap"});
    Put("solid.cities", (emissive != nullptr && SaysGenerate(*emissive)) ||
                                (lights != nullptr && lights->text == "true")
                            ? 0.55
                            : 0);
    Copy("solid.height_scale", Take(material, {"heightScale", "heightScaleKm", "heightMapTopKm"}));
    if (const JsonNode* metres = Take(material, {"heightScaleM", "heightMapTopM"}))
      Put("solid.height_scale", Number(metres, 0) / 1000, metres);
    Copy("solid.hue_shift", Take(material, {"biomeHueShift", "LUTHueShift"}));
    Copy("solid.saturation", Take(material, {"biomeSaturation", "LUTSaturation"}));
    if (const JsonNode* table = Take(material, {"biomeLUT", "LUT"})) Biomes(*table);
  }

  // A picture's path, or from 3.8 on a name. Either may suggest one of our own tables.
  void Biomes(const JsonNode& table) {
    const bool is_path = absl::StrContains(table.text, '.');
    if (is_path) result_.biome_table = table.text;
    for (const auto& [word, biomes] : {std::pair("earth", "earthlike"),
                                       {"snow", "snow"},
                                       {"ice", "snow"},
                                       {"rock", "rocky"},
                                       {"moon", "rocky"},
                                       {"lava", "lava"},
                                       {"molten", "lava"},
                                       {"desert", "desert"}}) {
      if (absl::StrContains(Folded(table.text), word)) return Put("solid.biomes", biomes, &table);
    }
    if (!is_path)
      result_.notes.push_back("there is no biome table " + Quoted(table.text) +
                              ", so earthlike's stands in for it");
  }

  static bool IsVersion38(const JsonNode* noise) {
    return Member(noise, {"smoothing", "baseLevel", "remap", "latitudeInfluence", "plainsHeight",
                          "plainsSlope", "warpStrength", "warpFrequency", "genEmissiveMap"}) !=
           nullptr;
  }

  // Gaia Sky's defaults come first, where they are not ours.
  void Octaves(const std::string& to, const JsonNode* noise) {
    Put(to + ".octaves", 4);
    Put(to + ".frequency", IsVersion38(noise) ? 1 : 2.34);
    Put(to + ".seed", Seed(Take(noise, {"seed"})));
    for (const char* key : {"octaves", "persistence", "frequency", "lacunarity"})
      Copy(Child(to, key), Take(noise, {key}));
    // Its polar axis is z.
    CopyEach(to, {"scale_x", "scale_z", "scale_y"}, Take(noise, {"scale"}));
  }

  void Noise(const std::string& to, const JsonNode* noise) {
    Octaves(to, noise);
    for (const char* key : {"turbulence", "ridge"}) Put(Child(to, key), "true");
    if (IsVersion38(noise)) {
      const JsonNode* base_level = Take(noise, {"baseLevel"});
      const JsonNode* remap = Take(noise, {"remap"});
      const double base = Number(base_level, 0.2);
      const double stretch =
          remap != nullptr && remap->text == "true" ? 1 / std::max(1 - base, 0.125) : 1;
      Put(to + ".range_low", -base * stretch, base_level);
      Put(to + ".range_high", (1 - base) * stretch, base_level);
      Put(to + ".smoothing", "true");
    }
    for (const char* key : {"turbulence", "ridge", "smoothing", "power", "plains_height",
                            "plains_slope", "warp_frequency"})
      Copy(Child(to, key), Take(noise, {key}));
    Copy(to + ".warp", Take(noise, {"warpStrength"}));
    Copy(to + ".terraces", Take(noise, {"numTerraces"}));
    Copy(to + ".terrace_smoothness", Take(noise, {"terraceSmoothness", "terracesExp"}));
    CopyEach(to, {"range_low", "range_high"}, Take(noise, {"range"}));

    const JsonNode* type = Take(noise, {"type"});
    const std::string name = type != nullptr ? Folded(type->text) : "simplex";
    if (name == "simplex" || name == "perlin" || name == "voronoi" || name == "curl")
      return Put(to + ".type", name, type);
    if (name == "crater" && to == "solid.elevation") return Put("solid.craters", 0.8, type);
    result_.notes.push_back("there is no noise type " + Quoted(name) +
                            ", so simplex stands in for it");
  }

  void Clouds() {
    const JsonNode* cloud = Member(&body_, {"cloud"});
    if (!Generates(cloud)) return Put("cloud_layer.opacity", 0);
    Take(cloud, {"cloud", "diffuse"});
    if (const JsonNode* size = Take(cloud, {"size"}))
      Put("cloud_layer.altitude", std::clamp(Number(size, 0) / radius_ - 1, 0.0, 0.05), size);
    CopyColor("cloud_layer.color", Take(cloud, {"color"}));
    const JsonNode* noise = Member(cloud, {"noise"});
    if (noise == nullptr) return Put("seeds.clouds", Node("seed", body_.line).text);
    Put("cloud_layer.opacity", 0.9);
    // A preset's own shaping must not show through.
    for (const auto& [key, value] : {std::pair("range_low", 0.0),
                                     {"range_high", 1},
                                     {"power", 1},
                                     {"scale_y", 1},
                                     {"persistence", 0.5}})
      Put(Child("cloud_layer.noise", key), value);
    Noise("cloud_layer.noise", noise);
  }

  void Atmosphere() {
    const JsonNode* air = Member(&body_, {"atmosphere"});
    if (air == nullptr) return Put("atmosphere.height", 0);
    const JsonNode* size = Take(air, {"size"});
    Put("atmosphere.height", std::clamp(Number(size, 1.025 * radius_) / radius_ - 1, 0.005, 0.2),
        size);
    CopyEach("atmosphere", {"red_wavelength", "green_wavelength", "blue_wavelength"},
             Take(air, {"wavelengths"}));
    Copy("atmosphere.kr", Take(air, {"m_Kr"}));
    Copy("atmosphere.km", Take(air, {"m_Km"}));
    Copy("atmosphere.sun_brightness", Take(air, {"m_eSun"}));
    Copy("atmosphere.mie_asymmetry", Take(air, {"mieAsymmetryG"}));
    Copy("atmosphere.fog_density", Take(air, {"fogDensity"}));
    Copy("atmosphere.samples", Take(air, {"samples", "numSamples"}));
    CopyColor("atmosphere.fog_color", Take(air, {"fogColor"}));
  }

  bool AnyUsed(const JsonNode& node) const {
    return used_.contains(&node) ||
           std::ranges::any_of(node.children,
                               [this](const JsonNode& child) { return AnyUsed(child); });
  }

  // A group of which nothing was used is named as a whole.
  void ListIgnored(const JsonNode& node, const std::string& path,
                   std::vector<std::string>& ignored) const {
    for (const JsonNode& child : node.children) {
      if (used_.contains(&child)) continue;
      if (AnyUsed(child)) {
        ListIgnored(child, Child(path, child.key), ignored);
      } else {
        ignored.push_back(Child(path, child.key));
      }
    }
  }

  const JsonNode& body_;
  double radius_ = 0;
  std::set<const JsonNode*> used_;
  TranslatedBody result_;
  absl::Status status_;
};

}  // namespace

bool IsDescriptor(const std::string& text) {
  const absl::StatusOr<JsonNode> root = ParseJson(TightenJson(text));
  // Even a file that does not parse should get the right kind of complaint.
  if (!root.ok())
    return absl::StrContains(text, "objects") || absl::StrContains(text, "randomize") ||
           absl::StrContains(text, "material");
  return Member(&*root, {"objects", "updates", "randomize", "model", "archetype", "impl"}) !=
             nullptr ||
         (Member(&*root, {"name"}) != nullptr && Member(&*root, {"size", "cloud"}) != nullptr);
}

absl::StatusOr<TranslatedBody> TranslateDescriptor(const std::string& text,
                                                   const std::string& object) {
  ASSIGN_OR_RETURN(const JsonNode root, ParseJson(TightenJson(text)));
  ASSIGN_OR_RETURN(const JsonNode* body, PickBody(root, object));
  return Translator(*body).Translate();
}

}  // namespace gasworks
