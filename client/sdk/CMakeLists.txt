gasworks_library(sdk USES gasworks_reflection)
target_link_libraries(gasworks_sdk PRIVATE gasworks_stubs absl::synchronization)
