#pragma once

#include <memory>
#include <string>

#include "gasworks/v1/output.pb.h"
#include "server/export/strips.h"

namespace gasworks {

// Turns rows into a file, piece by piece.
class Encoder {
 public:
  virtual ~Encoder() = default;

  // Takes the next rows and returns the next bytes. The call with the last row ends the file.
  virtual std::string Encode(Rows rows) = 0;
};

// `output` has its defaults filled in. A PNG keeps `recipe_json` in a text chunk, if there is any.
std::unique_ptr<Encoder> MakeEncoder(const v1::Output& output, const std::string& recipe_json);
std::unique_ptr<Encoder> MakePngEncoder(const v1::Output& output, const std::string& recipe_json);
std::unique_ptr<Encoder> MakeJpegEncoder(const v1::Output& output);

std::string MediaType(v1::Output::Format format);

}  // namespace gasworks
