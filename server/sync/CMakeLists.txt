gasworks_library(sync USES absl::synchronization absl::time)
