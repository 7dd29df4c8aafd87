#include <optional>

#include "proto/support/status.h"
#include "server/encoding/block_packer.h"
#include "server/encoding/containers.h"
#include "server/encoding/encoder.h"
#include "server/encoding/mipmaps.h"
#include "server/encoding/spool.h"

namespace gasworks {
namespace {

// The levels are made together but stored one after another, so they wait in a spool.
class TextureEncoder : public Encoder {
 public:
  TextureEncoder(const Image& image, const v1::Output& output, Write write)
      : image_(image), write_(std::move(write)), sizes_(MipmapSizes(image.raster)) {
    if (!output.mipmaps()) sizes_.resize(1);
  }

  absl::Status Encode(Rows rows) override {
    if (rows_left_ == 0) BeginFace();
    Store(0, rows);
    if (sizes_.size() > 1) mipmapper_->Add(rows);
    rows_left_ -= rows.size() / image_.raster.RowBytes();
    if (!status_.ok() || rows_left_ > 0 || std::ssize(faces_) < image_.faces) return status_;
    return image_.format == v1::Output::DDS ? WriteDds() : WriteKtx2();
  }

 private:
  void BeginFace() {
    rows_left_ = image_.raster.height;
    faces_.emplace_back(sizes_.size());
    packers_.clear();
    for (const glm::ivec2& size : sizes_) packers_.emplace_back(image_, size);
    mipmapper_.emplace(image_.raster, [this](size_t level, Rows rows) { Store(level, rows); });
  }

  void Store(size_t level, Rows rows) {
    if (const std::string bytes = packers_[level].Pack(rows); !bytes.empty())
      status_.Update(spool_.Append(bytes, faces_.back()[level]));
  }

  absl::Status WriteDds() const {
    RETURN_IF_ERROR(write_(DdsHeader(image_, sizes_.size())));
    for (const auto& face : faces_) {
      for (const Spool::Extents& level : face) RETURN_IF_ERROR(spool_.CopyOut(level, write_));
    }
    return absl::OkStatus();
  }

  absl::Status WriteKtx2() const {
    std::vector<uint64_t> level_bytes;
    for (const Spool::Extents& level : faces_.front())
      level_bytes.push_back(faces_.size() * Spool::SizeOf(level));
    const std::string header = Ktx2Header(image_, level_bytes);
    RETURN_IF_ERROR(write_(header));
    uint64_t offset = header.size();
    for (size_t level = sizes_.size(); level-- > 0;) {
      const uint64_t start = AlignedUp(offset, Ktx2Alignment(image_));
      RETURN_IF_ERROR(write_(std::string(start - offset, '\0')));
      for (const auto& face : faces_) RETURN_IF_ERROR(spool_.CopyOut(face[level], write_));
      offset = start + level_bytes[level];
    }
    return absl::OkStatus();
  }

  const Image image_;
  const Write write_;
  std::vector<glm::ivec2> sizes_;
  size_t rows_left_ = 0;  // Of the present face.
  std::vector<BlockPacker> packers_;
  std::optional<Mipmapper> mipmapper_;
  Spool spool_;
  std::vector<std::vector<Spool::Extents>> faces_;  // Then by level.
  absl::Status status_;
};

}  // namespace

std::unique_ptr<Encoder> MakeTextureEncoder(const EncoderOptions& options) {
  return std::make_unique<TextureEncoder>(options.image, options.output, options.write);
}

}  // namespace gasworks
