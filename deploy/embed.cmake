# Writes SOURCE, in which FUNCTION returns the text of FILES by their paths under FOLDER.
set(entries "")
foreach(path IN LISTS FILES)
  file(RELATIVE_PATH name ${FOLDER} ${path})
  file(READ ${path} text)
  string(APPEND entries "{\"${name}\", R\"embedded(${text})embedded\"},\n")
endforeach()
file(WRITE ${SOURCE} "#include <map>
#include <string>
namespace gasworks {
std::map<std::string, std::string> ${FUNCTION}() { return {
${entries}}; }
}
")
