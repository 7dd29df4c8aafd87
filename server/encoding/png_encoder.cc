// libpng can only compress with zlib, which takes longer than drawing the planet. So this writes
// the few chunks itself, around ISA-L's deflate. Bands of rows are compressed apart, in parallel,
// and end on whole bytes, so that they join into one stream.

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

#include "proto/reflection/json.h"
#include "server/encoding/encoder.h"
#include "server/encoding/encoder_pool.h"

namespace gasworks {
namespace {

constexpr uint8_t kPaethFilter = 4;
// Each band starts with no history, which at this size costs under 1% of a file.
constexpr size_t kPngBandBytes = 1 << 18;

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

// The checksum of two texts in a row, from that of each. See RFC 1950.
uint32_t JoinedAdler32(uint32_t first, uint32_t second, size_t second_size) {
  constexpr uint64_t kModulus = 65521;
  const uint64_t added = (first & 0xFFFF) + kModulus - 1;
  const uint64_t low = (added + (second & 0xFFFF)) % kModulus;
  const uint64_t high = ((first >> 16) + (second >> 16) + second_size * added) % kModulus;
  return high << 16 | low;
}

std::string Deflated(std::vector<uint8_t>& input, bool last) {
  // More than the five bytes that each stored block of 64 KiB adds.
  std::string deflated(input.size() + input.size() / 1024 + 1024, '\0');
  thread_local std::vector<uint8_t> workspace(ISAL_DEF_LVL1_DEFAULT);
  const auto stream = std::make_unique<isal_zstream>();
  isal_deflate_stateless_init(stream.get());
  stream->level = 1;
  stream->level_buf = workspace.data();
  stream->level_buf_size = workspace.size();
  stream->flush = last ? NO_FLUSH : FULL_FLUSH;
  stream->end_of_stream = last ? 1 : 0;
  stream->next_in = input.data();
  stream->avail_in = input.size();
  stream->next_out = reinterpret_cast<uint8_t*>(deflated.data());
  stream->avail_out = deflated.size();
  if (isal_deflate_stateless(stream.get()) != COMP_OK) throw std::logic_error("deflate failed");
  deflated.resize(stream->total_out);
  return deflated;
}

class PngEncoder : public Encoder {
 public:
  PngEncoder(const Raster& raster, const std::string& recipe_json, Write write)
      : raster_(raster),
        pixel_(StoredChannels(raster) * raster.bits / 8),
        write_(std::move(write)),
        rows_left_(raster.height),
        preamble_(Preamble(raster, recipe_json)),
        last_row_(raster.RowBytes()) {}

  absl::Status Encode(Rows rows) override {
    const size_t row_bytes = raster_.RowBytes();
    const size_t band_bytes = (kPngBandBytes / row_bytes + 1) * row_bytes;
    const bool starts = !preamble_.empty();
    rows_left_ -= rows.size() / row_bytes;
    std::vector<Band> bands((rows.size() + band_bytes - 1) / band_bytes);
    InParallel(bands.size(), [&](size_t i) {
      const size_t first = i * band_bytes;
      std::vector<uint8_t> filtered =
          Filtered(i == 0 ? last_row_.data() : &rows[first - row_bytes],
                   rows.subspan(first, std::min(band_bytes, rows.size() - first)));
      const char* zlib_header = starts && i == 0 ? "\x78\x01" : "";
      bands[i] = {
          Chunk("IDAT", zlib_header + Deflated(filtered, rows_left_ == 0 && i + 1 == bands.size())),
          isal_adler32(1, filtered.data(), filtered.size()), filtered.size()};
    });
    std::ranges::copy(rows.last(row_bytes), last_row_.begin());
    std::string bytes = std::exchange(preamble_, "");
    bytes.reserve(bytes.size() + rows.size());
    for (const Band& band : bands) {
      checksum_ = JoinedAdler32(checksum_, band.checksum, band.filtered_size);
      bytes += band.chunk;
    }
    if (rows_left_ == 0) bytes += Chunk("IDAT", BigEndian(checksum_)) + Chunk("IEND", "");
    return write_(bytes);
  }

 private:
  struct Band {
    std::string chunk;
    uint32_t checksum = 0;
    size_t filtered_size = 0;
  };

  // Drops the unused channels, and puts the high byte of a 16-bit sample first.
  void TakeRow(const uint8_t* source, std::vector<uint8_t>& row) const {
    uint8_t* out = &row[pixel_];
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

  std::vector<uint8_t> Filtered(const uint8_t* row_before, Rows rows) const {
    const size_t row_size = pixel_ * raster_.width;
    std::vector<uint8_t> row(pixel_ + row_size);
    std::vector<uint8_t> above(row);
    TakeRow(row_before, above);
    std::vector<uint8_t> filtered(rows.size() / raster_.RowBytes() * (row_size + 1));
    for (uint8_t* out = filtered.data(); !rows.empty(); out += row_size + 1) {
      TakeRow(rows.data(), row);
      out[0] = kPaethFilter;
      PaethFilter(above.data(), row.data(), row_size, pixel_, out + 1);
      std::swap(row, above);
      rows = rows.subspan(raster_.RowBytes());
    }
    return filtered;
  }

  const Raster raster_;
  const size_t pixel_;  // Stored bytes.
  const Write write_;
  size_t rows_left_;
  std::string preamble_;
  std::vector<uint8_t> last_row_;  // Zeros at the start.
  uint32_t checksum_ = 1;
};

}  // namespace

std::unique_ptr<Encoder> MakePngEncoder(const Raster& raster, const std::string& recipe_json,
                                        const Write& write) {
  return std::make_unique<PngEncoder>(raster, recipe_json, write);
}

}  // namespace gasworks
