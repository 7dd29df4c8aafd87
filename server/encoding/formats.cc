#include "server/encoding/formats.h"

#include "server/recipe/table.h"

namespace gasworks {

const std::vector<FormatInfo>& AllFormats() {
  using Output = v1::Output;
  static const std::vector<FormatInfo> kFormats = {
      {.format = Output::PNG,
       .label = "PNG",
       .extensions = {"png"},
       .media_type = "image/png",
       .bit_depths = {8, 16},
       .alpha = true,
       .preview_side = 1024,
       .make_encoder =
           [](const EncoderOptions& o) {
             return MakePngEncoder(o.image.raster, o.recipe_json, o.write);
           }},
      {.format = Output::JPEG,
       .label = "JPEG",
       .extensions = {"jpg", "jpeg"},
       .media_type = "image/jpeg",
       .lossy = true,
       .preview_side = 2048,
       .make_encoder = MakeJpegEncoder},
      {.format = Output::RGB,
       .label = "Raw RGB",
       .media_type = "application/octet-stream",
       .preview_side = 1024,
       .make_encoder = MakeRgbEncoder},
      {.format = Output::EXR,
       .label = "OpenEXR",
       .extensions = {"exr"},
       .media_type = "image/x-exr",
       .bit_depths = {16, 32},
       .alpha = true,
       .floats = true,
       .make_encoder = MakeExrEncoder},
      {.format = Output::KTX2,
       .label = "KTX2",
       .extensions = {"ktx2"},
       .media_type = "image/ktx2",
       .alpha = true,
       .gpu_texture = true,
       .make_encoder = MakeTextureEncoder},
      {.format = Output::DDS,
       .label = "DDS",
       .extensions = {"dds"},
       .media_type = "image/vnd-ms.dds",
       .bit_depths = {8, 16},
       .alpha = true,
       .gpu_texture = true,
       .make_encoder = MakeTextureEncoder},
      {.format = Output::GLB,
       .label = "glTF model",
       .extensions = {"glb"},
       .media_type = "model/gltf-binary",
       .alpha = true,
       .model = true},
  };
  return kFormats;
}

const FormatInfo& InfoOf(v1::Output::Format format) {
  return RowOf(AllFormats(), &FormatInfo::format, format);
}

}  // namespace gasworks
