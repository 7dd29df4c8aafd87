// libpng can only compress with zlib, which takes longer than drawing the planet. So this writes
// the few chunks itself, around ISA-L's deflate.

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>

#include <array>
#include <cstdlib>
#include <cstring>
#include <utility>
#include <vector>

#include "proto/reflection/json.h"
#include "server/export/encoder.h"

namespace gasworks {
namespace {

constexpr uint8_t kPaethFilter = 4;

int StoredChannels(const Raster& raster) { return raster.channels == 2 ? 3 : raster.channels; }

std::string BigEndian(uint32_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16),
          static_cast<char>(value >> 8), static_cast<char>(value)};
}

std::string Chunk(const char* type, const std::string& data) {
  const std::string body = type + data;
  const uint32_t crc =
      crc32_gzip_refl(0, reinterpret_cast<const uint8_t*>(body.data()), body.size());
  return BigEndian(data.size()) + body + BigEndian(crc);
}

// Data maps carry no tag: some loaders would convert the values of one tagged as linear.
std::string Preamble(const Raster& raster, const std::string& recipe_json) {
  const char color_type = raster.channels == 1 ? 0 : raster.channels == 4 ? 6 : 2;
  const std::string layout = {static_cast<char>(raster.bits), color_type, 0, 0, 0};
  const std::string perceptual_intent(1, '\0');
  std::string bytes = "\x89PNG\r\n\x1a\n";
  bytes += Chunk("IHDR", BigEndian(raster.width) + BigEndian(raster.height) + layout);
  if (raster.IsSrgb()) bytes += Chunk("sRGB", perceptual_intent);
  if (!recipe_json.empty()) {
    // The keyword's end, no compression (two bytes), no language and no translation.
    bytes += Chunk("iTXt", kRecipeKeyword + std::string(5, '\0') + recipe_json);
  }
  return bytes;
}

// Both rows start with a pixel of zeros, so that the loop has no special case and vectorises.
void PaethFilter(const uint8_t* above, const uint8_t* row, size_t size, size_t pixel,
                 uint8_t* __restrict out) {
  for (size_t i = 0; i < size; ++i) {
    // Short lanes, so that more fit a vector.
    const int16_t left = row[i];
    const int16_t up = above[i + pixel];
    const int16_t corner = above[i];
    const int16_t from_left = std::abs(up - corner);
    const int16_t from_up = std::abs(left - corner);
    const int16_t from_corner = std::abs(left + up - 2 * corner);
    const int16_t not_left = from_up <= from_corner ? up : corner;
    const int16_t guess = from_left <= std::min(from_up, from_corner) ? left : not_left;
    out[i] = static_cast<uint8_t>(row[i + pixel] - guess);
  }
}

class PngEncoder : public Encoder {
 public:
  PngEncoder(const Raster& raster, const std::string& recipe_json, Write write)
      : raster_(raster),
        pixel_(StoredChannels(raster) * raster.bits / 8),
        write_(std::move(write)),
        rows_left_(raster.height),
        preamble_(Preamble(raster, recipe_json)),
        row_(pixel_ * (raster.width + 1)),
        above_(row_),
        workspace_(ISAL_DEF_LVL1_DEFAULT) {
    isal_deflate_init(&stream_);
    stream_.level = 1;
    stream_.level_buf = workspace_.data();
    stream_.level_buf_size = workspace_.size();
    stream_.gzip_flag = IGZIP_ZLIB;
  }

  absl::Status Encode(Rows rows) override {
    rows_left_ -= rows.size() / raster_.RowBytes();
    std::vector<uint8_t> filtered = Filter(rows);
    std::string bytes = std::exchange(preamble_, "");
    if (const std::string data = Deflate(filtered); !data.empty()) bytes += Chunk("IDAT", data);
    if (rows_left_ == 0) bytes += Chunk("IEND", "");
    return write_(bytes);
  }

 private:
  // Drops the unused channels, and puts the high byte of a 16-bit sample first.
  void TakeRow(const uint8_t* source) {
    uint8_t* out = &row_[pixel_];
    if (raster_.bits == 8 && pixel_ == 3) {
      // Each copy's fourth byte is overwritten by the next, which is quicker than copying three.
      const int last = raster_.width - 1;
      for (int x = 0; x < last; ++x) std::memcpy(out + 3 * x, source + 4 * x, 4);
      std::memcpy(out + 3 * last, source + 4 * last, 3);
      return;
    }
    const size_t swap = raster_.bits == 16 ? 1 : 0;
    for (int x = 0; x < raster_.width; ++x, source += raster_.PixelBytes()) {
      for (size_t i = 0; i < pixel_; ++i) *out++ = source[i ^ swap];
    }
  }

  std::vector<uint8_t> Filter(Rows rows) {
    const size_t row_size = pixel_ * raster_.width;
    std::vector<uint8_t> filtered(rows.size() / raster_.RowBytes() * (row_size + 1));
    for (uint8_t* out = filtered.data(); !rows.empty(); out += row_size + 1) {
      TakeRow(rows.data());
      out[0] = kPaethFilter;
      PaethFilter(above_.data(), row_.data(), row_size, pixel_, out + 1);
      std::swap(row_, above_);
      rows = rows.subspan(raster_.RowBytes());
    }
    return filtered;
  }

  std::string Deflate(std::vector<uint8_t>& input) {
    stream_.next_in = input.data();
    stream_.avail_in = input.size();
    stream_.end_of_stream = rows_left_ == 0 ? 1 : 0;
    std::string deflated;
    std::array<uint8_t, 1 << 16> buffer{};
    do {
      stream_.next_out = buffer.data();
      stream_.avail_out = buffer.size();
      isal_deflate(&stream_);  // It can only refuse its settings, and those are fixed.
      deflated.append(reinterpret_cast<char*>(buffer.data()), buffer.size() - stream_.avail_out);
    } while (stream_.avail_in > 0 ||
             (rows_left_ == 0 && stream_.internal_state.state != ZSTATE_END));
    return deflated;
  }

  const Raster raster_;
  const size_t pixel_;  // Stored bytes.
  const Write write_;
  size_t rows_left_;
  std::string preamble_;
  std::vector<uint8_t> row_;
  std::vector<uint8_t> above_;
  std::vector<uint8_t> workspace_;
  isal_zstream stream_{};
};

}  // namespace

std::unique_ptr<Encoder> MakePngEncoder(const Raster& raster, const std::string& recipe_json,
                                        const Write& write) {
  return std::make_unique<PngEncoder>(raster, recipe_json, write);
}

}  // namespace gasworks
