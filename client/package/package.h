#pragma once

#include <map>
#include <string>
#include <vector>

#include "client/sdk/planet_source.h"

namespace gasworks {

struct PackageOptions {
  v1::Output::Engine engine = v1::Output::ENGINE_UNSPECIFIED;
  uint32_t width = 2048;  // Of the maps.
  // One line of any text. If empty, the preset and the seed.
  std::string name;
};

// A planet that is ready to open in one engine.
struct Package {
  // The name in lower-case ASCII letters, digits and dashes, for files and identifiers.
  std::string slug;
  std::map<std::string, std::string> files;  // Contents, by relative path.
  Export maps;                               // What the manifest lists, without the data.
};

inline constexpr char kPackageManifest[] = "gasworks.manifest.json";

// The engines that have a package, as users type them.
std::vector<std::string> PackageEngines();

absl::StatusOr<Package> MakePackage(const PlanetSource& planet, const PackageOptions& wanted,
                                    const CallOptions& options = {});

// The bytes of a .zip, with the files in a folder named by the slug.
absl::StatusOr<std::string> ZipOf(const Package& package);

}  // namespace gasworks
