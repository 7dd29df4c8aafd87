# Any message as JSON, and its fields by path.
gasworks_library(reflection USES gasworks_messages gasworks_support)
