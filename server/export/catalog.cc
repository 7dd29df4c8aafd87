#include "server/export/catalog.h"

#include "server/encoding/formats.h"
#include "server/export/engines.h"
#include "server/export/maps.h"
#include "server/planet/generator.h"
#include "server/recipe/schema.h"

namespace gasworks {
namespace {

void Fill(const GeneratorInfo& info, v1::Catalog::Generator& entry) {
  entry.set_name(info.name);
  entry.set_summary(ParamOf(*v1::Recipe::descriptor()->FindFieldByName(info.name)).help());
  entry.set_default_preset(info.default_preset);
}

void Fill(const FormatInfo& info, v1::Catalog::Format& entry) {
  entry.set_format(info.format);
  entry.set_label(info.label);
  entry.mutable_extensions()->Add(info.extensions.begin(), info.extensions.end());
  entry.set_media_type(info.media_type);
  entry.mutable_bit_depths()->Add(info.bit_depths.begin(), info.bit_depths.end());
  entry.set_alpha(info.alpha);
  entry.set_gpu_texture(info.gpu_texture);
  entry.set_model(info.model);
}

void Fill(const MapInfo& info, v1::Catalog::Map& entry) {
  entry.set_map(info.map);
  entry.set_label(info.label);
  entry.set_summary(info.summary);
}

void Fill(const EngineInfo& info, v1::Catalog::Engine& entry) {
  entry.set_engine(info.engine);
  entry.set_label(info.label);
  for (const Loader& loader : info.loaders) {
    const FormatInfo& format = InfoOf(loader.format);
    v1::Catalog::Engine::Loader& loads = *entry.add_loaders();
    loads.set_format(loader.format);
    loads.set_cubemaps(info.HasCubemaps() && loader.cube && !format.model);
    if (!format.gpu_texture) continue;
    loads.add_compressions(v1::Output::AUTO);
    loads.add_compressions(v1::Output::NONE);
    loads.mutable_compressions()->Add(loader.compressions.begin(), loader.compressions.end());
  }
}

}  // namespace

v1::Catalog MakeCatalog() {
  v1::Catalog catalog;
  for (const GeneratorInfo& info : AllGenerators()) Fill(info, *catalog.add_generators());
  for (const FormatInfo& info : AllFormats()) Fill(info, *catalog.add_formats());
  for (const MapInfo& info : AllMaps()) Fill(info, *catalog.add_maps());
  for (const EngineInfo& info : AllEngines()) Fill(info, *catalog.add_engines());
  return catalog;
}

v1::Catalog MakeCatalog(const v1::Recipe& recipe) {
  v1::Catalog catalog = MakeCatalog();
  for (const v1::Output::Map map : MapsOf(PlanetFacts(recipe))) catalog.add_planet_maps(map);
  return catalog;
}

}  // namespace gasworks
