# What both ends of the protocol need and Abseil lacks: status macros, retry delays, checksums,
# and safe text and JSON. Nothing here knows a message.
gasworks_library(support USES OpenSSL::Crypto protobuf::libprotobuf)
