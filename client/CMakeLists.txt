foreach(part sdk readers package animation studio cli examples)
  add_subdirectory(${part})
endforeach()
