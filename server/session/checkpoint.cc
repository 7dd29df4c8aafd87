#include "server/session/checkpoint.h"

#include <algorithm>

#include "proto/support/status.h"
#include "server/render/renderer.h"

namespace gasworks {
namespace {

constexpr absl::string_view kCheckpointMagic = "Gasworks checkpoint\n";
constexpr size_t kBlockBytes = 1 << 20;

}  // namespace

int64_t StateBytes(const Simulation& simulation) {
  int64_t bytes = 0;
  for (const gpu::Texture* texture : simulation.State().textures) bytes += texture->Shape().Bytes();
  return bytes;
}

absl::Status WriteCheckpoint(Simulation& simulation, uint64_t revision, const Caller& caller,
                             const store::Sink& sink) {
  const PlanetState state = simulation.State();
  stored::Checkpoint header;
  header.set_layout(PlanetState::kLayout);
  header.set_step(simulation.Step());
  header.set_revision(revision);
  *header.mutable_renderer() = RendererOf(simulation.OnGpu());
  header.mutable_numbers()->Assign(state.numbers.begin(), state.numbers.end());
  RETURN_IF_ERROR(sink(kCheckpointMagic));
  RETURN_IF_ERROR(store::WriteBlock(header.SerializeAsString(), sink));
  for (const gpu::Texture* texture : state.textures) {
    ASSIGN_OR_RETURN(const std::string texels, simulation.Download(texture, caller));
    for (size_t first = 0; first < texels.size(); first += kBlockBytes)
      RETURN_IF_ERROR(
          store::WriteBlock(absl::string_view(texels).substr(first, kBlockBytes), sink));
  }
  return absl::OkStatus();
}

absl::StatusOr<stored::Checkpoint> ReadCheckpointHeader(const store::Source& source) {
  ASSIGN_OR_RETURN(const std::string magic, source(kCheckpointMagic.size()));
  if (magic != kCheckpointMagic) return store::Damaged();
  ASSIGN_OR_RETURN(const std::string block, store::ReadBlock(kBlockBytes, source));
  stored::Checkpoint header;
  const auto sane = [](double number) { return std::abs(number) < 1e15; };
  if (!header.ParseFromString(block) || header.step() < 0 || header.revision() == 0 ||
      !std::ranges::all_of(header.numbers(), sane)) {
    return store::Damaged();
  }
  return header;
}

absl::Status ReadCheckpoint(const stored::Checkpoint& header, const store::Source& source,
                            const Caller& caller, Simulation& simulation) {
  if (header.numbers_size() != std::ssize(simulation.State().numbers)) return store::Damaged();
  simulation.Resume(header.step(), {header.numbers().begin(), header.numbers().end()});
  for (const gpu::Texture* texture : simulation.State().textures) {
    const auto size = static_cast<size_t>(texture->Shape().Bytes());
    std::string texels;
    texels.reserve(size);
    while (texels.size() < size) {
      ASSIGN_OR_RETURN(const std::string block, store::ReadBlock(kBlockBytes, source));
      if (block.size() != std::min(kBlockBytes, size - texels.size())) return store::Damaged();
      texels += block;
    }
    RETURN_IF_ERROR(simulation.Upload(texture, std::move(texels), caller));
  }
  ASSIGN_OR_RETURN(const std::string more, source(1));
  return more.empty() ? absl::OkStatus() : store::Damaged();
}

}  // namespace gasworks
