#include "client/animation/animation.h"

#include <algorithm>
#include <map>
#include <set>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "client/animation/frame_encoder.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

// Browsers slow down a WebP that is any faster.
constexpr double kMostFramesPerSecond = 60;
constexpr double kFewestFramesPerSecond = 0.5;

// Video needs even sides. Players guess its colours from its size unless they are stated.
constexpr char kVideoOptions[] =
    "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2:color=black@0,scale=out_color_matrix=bt709 "
    "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 ";

std::vector<std::string> OptionWords(const std::string& text) { return absl::StrSplit(text, ' '); }

absl::Status CheckAnimation(const AnimationFormat& format, const v1::Output& output,
                            double frames_per_second, const std::string& path) {
  const std::string kind = "." + format.extension;
  if (!format.Available()) {
    return absl::FailedPreconditionError(absl::StrCat(
        kind,
        " needs the program ffmpeg, which is not on PATH; install it (on Debian: apt install "
        "ffmpeg), or write .webp, which needs nothing"));
  }
  if (std::clamp(frames_per_second, kFewestFramesPerSecond, kMostFramesPerSecond) !=
      frames_per_second) {
    return Invalid("the frame rate is ", frames_per_second, "; it must be between ",
                   kFewestFramesPerSecond, " and ", kMostFramesPerSecond, " frames a second");
  }
  if (output.bit_depth() > 8)
    return Invalid("output.bit_depth is ", output.bit_depth(), "; ", kind, " has 8");
  if (output.camera().transparent() && !format.alpha)
    return Invalid("output.camera.transparent needs alpha, which ", kind, " lacks; use .webp");
  if (output.has_levels()) return Invalid("output.levels cannot be animated; ask for one tile");
  if (absl::StrContains(path, "{frame}"))
    return Invalid(Quoted(path), " would hold all the frames; take {frame} out of it");
  // Folders that a placeholder names will be made.
  const bool folder_known =
      !path.empty() && !absl::StrContains(std::filesystem::path(path).parent_path().string(), "{");
  return folder_known ? AtomicFile::Create(path).status() : absl::OkStatus();
}

bool HasAlpha(const std::string& png) {
  constexpr size_t kColorTypeOffset = 25;
  constexpr char kAlphaBit = 4;
  return png.size() > kColorTypeOffset && (png[kColorTypeOffset] & kAlphaBit) != 0;
}

// Sorts frames into one clip for each map and face.
class Clips {
 public:
  using OpenEncoder = std::function<absl::StatusOr<std::unique_ptr<FrameEncoder>>()>;

  Clips(const AnimationFormat& format, std::string pattern, OpenEncoder open)
      : format_(format), pattern_(std::move(pattern)), open_(std::move(open)) {}

  absl::Status Take(ExportedFile& frame) {
    const v1::ExportEvent::FileHeader& header = frame.header;
    if (header.map() == "thumbnail") return absl::OkStatus();
    Clip& clip = clips_[{header.map(), header.face()}];
    // A retry comes here again.
    if (header.frame() == 0) {
      clip.header = header;
      if (!format_.alpha && HasAlpha(frame.data)) {
        clip.header.set_warning(absl::StrCat("the ", header.map(), " map loses its alpha in .",
                                             format_.extension, "; .webp and .webm keep it"));
      }
      RETURN_IF_ERROR(CheckPathsDiffer());
      ASSIGN_OR_RETURN(clip.encoder, open_());
    }
    if (!clip.encoder) return absl::DataLossError("the server's frames came out of order");
    return clip.encoder->Add(std::exchange(frame.data, {}));
  }

  // Replaces the frames in `result` with the clips.
  absl::Status Finish(Export& result) {
    std::vector<ExportedFile> files;
    for (auto& [key, clip] : clips_) {
      ExportedFile& file = files.emplace_back(ExportedFile{clip.header});
      file.header.set_media_type(format_.media_type);
      ASSIGN_OR_RETURN(file.data, clip.encoder->Finish());
      file.size_bytes = file.data.size();
      file.sha256 = Sha256Hex(file.data);
      if (pattern_.empty()) continue;
      file.path = PathFor(pattern_, file.header, result.recipe.seed());
      RETURN_IF_ERROR(WriteWhole(file.path, std::exchange(file.data, {})));
    }
    std::ranges::copy_if(result.files, std::back_inserter(files),
                         [](const ExportedFile& file) { return file.header.map() == "thumbnail"; });
    result.files = std::move(files);
    return absl::OkStatus();
  }

 private:
  struct Clip {
    v1::ExportEvent::FileHeader header;
    std::unique_ptr<FrameEncoder> encoder;
  };

  absl::Status CheckPathsDiffer() const {
    std::set<std::string> maps;
    std::set<std::string> faces;
    for (const auto& [key, clip] : clips_) {
      maps.insert(key.first);
      if (!key.second.empty()) faces.insert(key.second);
    }
    for (const auto& [count, placeholder] :
         {std::pair(maps.size(), "{map}"), std::pair(faces.size(), "{face}")}) {
      if (count > 1 && !pattern_.empty() && !absl::StrContains(pattern_, placeholder))
        return Invalid(Quoted(pattern_), " would name several files; put ", placeholder, " in it");
    }
    return absl::OkStatus();
  }

  const AnimationFormat& format_;
  const std::string pattern_;
  const OpenEncoder open_;
  std::map<std::pair<std::string, std::string>, Clip> clips_;  // By map and face.
};

}  // namespace

bool AnimationFormat::Available() const { return ffmpeg_options.empty() || FindFfmpeg(); }

const std::vector<AnimationFormat>& AnimationFormats() {
  static const std::vector<AnimationFormat> kFormats = {
      {.extension = "webp", .media_type = "image/webp", .alpha = true},
      {.extension = "mp4",
       .media_type = "video/mp4",
       .ffmpeg_options = OptionWords(absl::StrCat(
           kVideoOptions, "-c:v libx264 -crf 18 -pix_fmt yuv420p -movflags +faststart -f mp4"))},
      {.extension = "webm",
       .media_type = "video/webm",
       .alpha = true,
       .ffmpeg_options = OptionWords(absl::StrCat(
           kVideoOptions, "-c:v libvpx-vp9 -crf 24 -b:v 0 -cpu-used 3 -pix_fmt yuva420p -f webm"))},
      {.extension = "gif",
       .media_type = "image/gif",
       .alpha = true,
       // One palette for all frames, and a dither that stands still, so that nothing flickers.
       // Browsers hold a frame of 0.01 s for 0.1 s, so frames beyond 50 a second are dropped.
       .ffmpeg_options = OptionWords(
           "-vf fps='min(source_fps,50)',split[a][b];[a]palettegen[p];[b][p]paletteuse=dither="
           "bayer:bayer_scale=4 -f gif")},
  };
  return kFormats;
}

const AnimationFormat* AnimationFormatOf(const std::string& path) {
  const auto found = std::ranges::find_if(AnimationFormats(), [&](const AnimationFormat& format) {
    return absl::EndsWithIgnoreCase(path, "." + format.extension);
  });
  return found == AnimationFormats().end() ? nullptr : &*found;
}

absl::StatusOr<Export> Animate(const PlanetSource& planet, v1::Output output,
                               const AnimationOptions& animation, const std::string& path,
                               const CallOptions& options) {
  constexpr int kUsualQuality = 90;
  const AnimationFormat* format = AnimationFormatOf("." + animation.extension);
  if (format == nullptr)
    return Invalid(Quoted(animation.extension), " is not a kind of animated file");
  const double rate = animation.frames_per_second;
  RETURN_IF_ERROR(CheckAnimation(*format, output, rate, path));
  output.set_format(v1::Output::PNG);

  Clips clips(*format, path, [&]() -> absl::StatusOr<std::unique_ptr<FrameEncoder>> {
    if (!format->ffmpeg_options.empty())
      return OpenFfmpegEncoder(rate, format->ffmpeg_options, options.stop);
    return OpenWebpEncoder(
        rate, output.has_jpeg_quality() ? static_cast<int>(output.jpeg_quality()) : kUsualQuality);
  });
  CallOptions encoding = options;
  encoding.on_file = [&](ExportedFile& frame) { return clips.Take(frame); };
  ASSIGN_OR_RETURN(Export result, planet.Draw(output, "", encoding));
  RETURN_IF_ERROR(clips.Finish(result));
  return result;
}

}  // namespace gasworks
