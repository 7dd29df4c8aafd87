foreach(part sdk readers studio cli examples)
  add_subdirectory(${part})
endforeach()
