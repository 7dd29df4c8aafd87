#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfIO.h>
#include <ImfOutputFile.h>
#include <ImfThreading.h>

#include <algorithm>
#include <memory>
#include <optional>

#include "proto/support/status.h"
#include "server/encoding/encoder.h"
#include "server/encoding/encoder_pool.h"
#include "server/encoding/spool.h"

namespace gasworks {
namespace {

// OpenEXR goes back to fill in a table at the start, so the file is spooled before it is sent.
class SpoolStream : public Imf::OStream {
 public:
  SpoolStream() : Imf::OStream("spool") {}

  void write(const char* bytes, int size) override {
    status.Update(spool.WriteAt(position_, {bytes, static_cast<size_t>(size)}));
    position_ += size;
  }
  uint64_t tellp() override { return position_; }
  void seekp(uint64_t position) override { position_ = position; }

  Spool spool;
  absl::Status status;

 private:
  uint64_t position_ = 0;
};

class ExrEncoder : public Encoder {
 public:
  ExrEncoder(const Raster& raster, bool half_floats, Write write)
      : raster_(raster), type_(half_floats ? Imf::HALF : Imf::FLOAT), write_(std::move(write)) {
    names_ = raster.channels == 1 ? "Y" : raster.channels == 4 ? "RGBA" : "RGB";
    Imf::Header header(raster.width, raster.height);
    header.compression() = Imf::ZIP_COMPRESSION;
    for (const char name : names_)
      header.channels().insert(std::string(1, name), Imf::Channel(type_));
    // OpenEXR compresses on a pool of its own, while the caller only waits.
    const int threads = EncoderThreads() > 1 ? EncoderThreads() : 0;
    Imf::setGlobalThreadCount(threads);
    file_.emplace(stream_, header, threads);
  }

  absl::Status Encode(Rows rows) override {
    const auto* floats = reinterpret_cast<const float*>(rows.data());
    const int count = static_cast<int>(rows.size() / raster_.RowBytes());
    if (type_ == Imf::HALF) {
      const size_t row = size_t{4} * raster_.width;
      halves_.resize(row * count);
      InParallel(count, [&](size_t y) { std::copy_n(floats + y * row, row, &halves_[y * row]); });
    }
    const char* first = type_ == Imf::HALF ? reinterpret_cast<const char*>(halves_.data())
                                           : reinterpret_cast<const char*>(floats);
    const size_t sample = type_ == Imf::HALF ? sizeof(Imath::half) : sizeof(float);

    Imf::FrameBuffer buffer;
    for (size_t i = 0; i < names_.size(); ++i) {
      buffer.insert(
          names_.substr(i, 1),
          Imf::Slice::Make(type_, first + i * sample, Imath::V2i(0, file_->currentScanLine()),
                           raster_.width, count, 4 * sample, 4 * sample * raster_.width));
    }
    file_->setFrameBuffer(buffer);
    file_->writePixels(count);
    if (file_->currentScanLine() < raster_.height) return stream_.status;
    file_.reset();
    RETURN_IF_ERROR(stream_.status);
    return stream_.spool.CopyOut({{0, stream_.spool.Size()}}, write_);
  }

 private:
  const Raster raster_;
  const Imf::PixelType type_;
  const Write write_;
  std::string names_;
  std::vector<Imath::half> halves_;
  SpoolStream stream_;
  std::optional<Imf::OutputFile> file_;
};

}  // namespace

std::unique_ptr<Encoder> MakeExrEncoder(const EncoderOptions& options) {
  return std::make_unique<ExrEncoder>(options.image.raster, options.image.half_floats,
                                      options.write);
}

}  // namespace gasworks
