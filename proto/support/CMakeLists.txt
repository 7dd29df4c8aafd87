# What both ends of the protocol need and Abseil lacks: status macros, checksums and safe text.
# Nothing here knows a message.
gasworks_library(support USES OpenSSL::Crypto protobuf::libprotobuf)
