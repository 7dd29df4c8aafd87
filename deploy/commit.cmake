# Makes the library gasworks_commit, which defines gasworks::Commit(); see proto/support/version.h.
# It reads Git's files itself, as a container's build has no git, and git refuses to look at another
# user's checkout.

# Sets `commit`, and has CMake run again when that changes.
function(gasworks_find_commit)
  set(commit "$Format:%H$")  # Filled in by `git archive`.
  set(git ${PROJECT_SOURCE_DIR}/.git)
  if(EXISTS ${git} AND NOT IS_DIRECTORY ${git})  # A worktree or a submodule.
    file(STRINGS ${git} link)
    string(REPLACE "gitdir: " "" link "${link}")
    file(REAL_PATH ${link} git BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
  endif()
  if(EXISTS ${git}/HEAD)
    file(STRINGS ${git}/HEAD commit)
    # The log grows with every commit, and unlike a branch's own file it is never packed away.
    file(GLOB watched ${git}/HEAD ${git}/logs/HEAD)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${watched})
  endif()
  if(EXISTS ${git}/commondir)
    file(STRINGS ${git}/commondir common)
    file(REAL_PATH ${common} git BASE_DIRECTORY ${git})
  endif()
  if(commit MATCHES "^ref: (.*)")
    set(branch ${CMAKE_MATCH_1})
    if(EXISTS ${git}/${branch})
      file(STRINGS ${git}/${branch} commit)
    elseif(EXISTS ${git}/packed-refs)
      file(STRINGS ${git}/packed-refs commit REGEX " ${branch}$")
    endif()
  endif()
  if(commit MATCHES "^[0-9a-f]+( |$)")
    string(SUBSTRING "${commit}" 0 12 commit)
  else()
    set(commit unknown)
  endif()
  set(commit ${commit} PARENT_SCOPE)
endfunction()

gasworks_find_commit()
file(CONFIGURE OUTPUT generated/commit.cc
  CONTENT "namespace gasworks { const char* Commit() { return \"${commit}\"; } }\n")
add_library(gasworks_commit STATIC ${PROJECT_BINARY_DIR}/generated/commit.cc)
set_target_properties(gasworks_commit PROPERTIES UNITY_BUILD OFF)
