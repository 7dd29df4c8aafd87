# Writes SOURCE, in which FUNCTION returns the bytes of FILES by their paths under FOLDER.
set(entries "")
foreach(path IN LISTS FILES)
  file(RELATIVE_PATH name ${FOLDER} ${path})
  file(SIZE ${path} size)
  file(READ ${path} digits HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${digits}")
  string(APPEND entries "{\"${name}\", std::string(\"${escaped}\", ${size})},\n")
endforeach()
file(WRITE ${SOURCE} "#include <map>
#include <string>
namespace gasworks {
std::map<std::string, std::string> ${FUNCTION}() { return {
${entries}}; }
}
")
