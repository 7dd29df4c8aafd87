# Any message as JSON, and its fields by path; the fields of Lighting as uniforms.
gasworks_library(reflection USES gasworks_messages gasworks_support)
