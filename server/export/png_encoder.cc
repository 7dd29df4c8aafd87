// libpng can only compress with zlib, which takes longer than drawing the planet. So this writes
// the few chunks itself, around ISA-L's deflate.

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>

#include <array>
#include <cstdlib>
#include <utility>
#include <vector>

#include "proto/support/json.h"
#include "server/export/encoder.h"

namespace gasworks {
namespace {

constexpr int kChannels = 3;
constexpr uint8_t kPaethFilter = 4;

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

std::string Preamble(const v1::Output& output, const std::string& recipe_json) {
  const std::string eight_bit_rgb = {8, 2, 0, 0, 0};
  const std::string perceptual_intent(1, '\0');
  std::string bytes = "\x89PNG\r\n\x1a\n";
  bytes += Chunk("IHDR", BigEndian(output.width()) + BigEndian(output.height()) + eight_bit_rgb);
  bytes += Chunk("sRGB", perceptual_intent);
  if (!recipe_json.empty()) {
    // The keyword's end, no compression (two bytes), no language and no translation.
    bytes += Chunk("iTXt", kRecipeKeyword + std::string(5, '\0') + recipe_json);
  }
  return bytes;
}

// Both rows start with a pixel of zeros, so that the loop has no special case and vectorises.
void PaethFilter(const uint8_t* above, const uint8_t* row, size_t size, uint8_t* __restrict out) {
  for (size_t i = 0; i < size; ++i) {
    const int left = row[i];
    const int up = above[i + kChannels];
    const int corner = above[i];
    const int from_left = std::abs(up - corner);
    const int from_up = std::abs(left - corner);
    const int from_corner = std::abs(left + up - 2 * corner);
    const int not_left = from_up <= from_corner ? up : corner;
    const int guess = from_left <= std::min(from_up, from_corner) ? left : not_left;
    out[i] = static_cast<uint8_t>(row[i + kChannels] - guess);
  }
}

class PngEncoder : public Encoder {
 public:
  PngEncoder(const v1::Output& output, const std::string& recipe_json)
      : width_(output.width()),
        rows_left_(output.height()),
        preamble_(Preamble(output, recipe_json)),
        row_(kChannels * (width_ + 1)),
        above_(row_),
        workspace_(ISAL_DEF_LVL1_DEFAULT) {
    isal_deflate_init(&stream_);
    stream_.level = 1;
    stream_.level_buf = workspace_.data();
    stream_.level_buf_size = workspace_.size();
    stream_.gzip_flag = IGZIP_ZLIB;
  }

  std::string Encode(Rows rows) override {
    rows_left_ -= rows.size() / width_;
    std::vector<uint8_t> filtered = Filter(rows);
    std::string bytes = std::exchange(preamble_, "");
    if (const std::string data = Deflate(filtered); !data.empty()) bytes += Chunk("IDAT", data);
    if (rows_left_ == 0) bytes += Chunk("IEND", "");
    return bytes;
  }

 private:
  std::vector<uint8_t> Filter(Rows rows) {
    const size_t row_size = kChannels * width_;
    std::vector<uint8_t> filtered(rows.size() / width_ * (row_size + 1));
    for (uint8_t* out = filtered.data(); !rows.empty(); out += row_size + 1) {
      for (size_t x = 0; x < width_; ++x) {
        std::memcpy(&row_[kChannels * (x + 1)], &rows[x], kChannels);
      }
      out[0] = kPaethFilter;
      PaethFilter(above_.data(), row_.data(), row_size, out + 1);
      std::swap(row_, above_);
      rows = rows.subspan(width_);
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

  const size_t width_;
  size_t rows_left_;
  std::string preamble_;
  std::vector<uint8_t> row_;
  std::vector<uint8_t> above_;
  std::vector<uint8_t> workspace_;
  isal_zstream stream_{};
};

}  // namespace

std::unique_ptr<Encoder> MakePngEncoder(const v1::Output& output, const std::string& recipe_json) {
  return std::make_unique<PngEncoder>(output, recipe_json);
}

}  // namespace gasworks
