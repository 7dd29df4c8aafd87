// libFuzzer's way into the parser that $PARSER names. See tests/sanitize.sh.

#include <google/protobuf/stubs/logging.h>

#include <cstdlib>

#include "tests/fuzz/parsers.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const google::protobuf::LogSilencer kQuiet;
  static const gasworks::Parser kParse = gasworks::AllParsers().at(std::getenv("PARSER"));
  kParse({reinterpret_cast<const char*>(data), size}).IgnoreError();
  return 0;
}
