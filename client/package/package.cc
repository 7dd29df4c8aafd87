#include "client/package/package.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "client/package/engines.h"
#include "client/package/names.h"
#include "client/sdk/result_json.h"
#include "proto/reflection/json.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

using packaging::Engine;

absl::StatusOr<const Engine*> EngineFor(v1::Output::Engine wanted) {
  const auto found = std::ranges::find(packaging::Engines(), wanted, &Engine::engine);
  if (found != packaging::Engines().end()) return &*found;
  return Invalid("a package is for one engine; choose from ",
                 absl::StrJoin(PackageEngines(), ", "));
}

// The exports that give the engine what it can use of the planet's maps.
std::vector<v1::Output> OutputsFor(const Engine& engine, const v1::Catalog& catalog,
                                   uint32_t width) {
  const auto has = [&](v1::Output::Map map) {
    return std::ranges::count(catalog.planet_maps(), map) > 0;
  };
  std::vector<v1::Output> outputs;
  for (const Engine::Batch& batch : engine.batches) {
    v1::Output output;
    output.set_engine(engine.engine);
    output.set_width(width);
    output.set_format(batch.format);
    output.set_bit_depth(batch.bit_depth);
    for (const v1::Output::Map map : batch.maps) {
      if (has(map)) output.add_maps(map);
    }
    // Only ground has a roughness.
    for (const v1::Output::Map map : batch.ground_maps) {
      if (has(map) && has(v1::Output::ROUGHNESS)) output.add_maps(map);
    }
    if (!output.maps().empty() || batch.format == v1::Output::GLB) outputs.push_back(output);
  }
  return outputs;
}

// Draws all the outputs, as one export with the first one's recipe and options.
absl::StatusOr<Export> DrawAll(const PlanetSource& planet, const std::vector<v1::Output>& outputs,
                               const CallOptions& options) {
  Export all;
  for (size_t done = 0; done < outputs.size(); ++done) {
    CallOptions part = options;
    part.view = v1::RECIPE_VIEW_FULL;
    part.on_progress = [&](v1::ExportEvent::Progress progress) {
      const bool drawing = progress.stage() == v1::ExportEvent::Progress::DRAWING;
      if (drawing) {
        progress.set_fraction((static_cast<double>(done) + progress.fraction()) /
                              static_cast<double>(outputs.size()));
      }
      if (options.on_progress && (drawing || done == 0)) options.on_progress(progress);
    };
    ASSIGN_OR_RETURN(Export one, planet.Draw(outputs[done], "", part));
    if (done == 0) {
      all = std::move(one);
    } else {
      std::ranges::move(one.files, std::back_inserter(all.files));
    }
  }
  return all;
}

absl::StatusOr<std::string> ExtensionOf(const v1::ExportEvent::FileHeader& header,
                                        const v1::Catalog& catalog) {
  for (const v1::Catalog::Format& format : catalog.formats()) {
    if (format.media_type() == header.media_type() && !format.extensions().empty())
      return packaging::Slug(format.extensions(0));
  }
  return absl::InternalError("the server sent a file of the type " + Quoted(header.media_type()));
}

}  // namespace

std::vector<std::string> PackageEngines() {
  std::vector<std::string> names;
  for (const Engine& engine : packaging::Engines())
    names.push_back(absl::AsciiStrToLower(v1::Output::Engine_Name(engine.engine)));
  return names;
}

absl::StatusOr<Package> MakePackage(const PlanetSource& planet, const PackageOptions& wanted,
                                    const CallOptions& options) {
  ASSIGN_OR_RETURN(const Engine* engine, EngineFor(wanted.engine));
  RETURN_IF_ERROR(packaging::CheckName(wanted.name));
  ASSIGN_OR_RETURN(const v1::Catalog catalog, planet.GetCatalog(options));
  Package package;
  ASSIGN_OR_RETURN(package.maps,
                   DrawAll(planet, OutputsFor(*engine, catalog, wanted.width), options));
  if (engine->needs_lighting && !package.maps.lighting) {
    return absl::FailedPreconditionError(
        "the server is too old to send the lighting that this package needs; upgrade gasworksd");
  }

  const std::string name =
      wanted.name.empty() ? packaging::UsualName(package.maps.recipe) : wanted.name;
  package.slug = packaging::SlugOfName(name);
  packaging::Fields fields = {{"name", name}, {"slug", package.slug}};
  for (ExportedFile& file : package.maps.files) {
    fields["map"] = file.header.map();
    ASSIGN_OR_RETURN(fields["extension"], ExtensionOf(file.header, catalog));
    file.path = packaging::Filled(engine->map_path, fields);
    package.files[file.path] = std::exchange(file.data, {});
  }
  package.files[kPackageManifest] = Manifest(package.maps, "");
  package.files["recipe.json"] = ToJson(package.maps.recipe, {.indent = true});
  for (const ExportedFile& file : package.maps.files) fields[file.header.map()] = file.path;
  engine->write(fields, package);
  return package;
}

}  // namespace gasworks
