#pragma once

// RapidJSON 1.1 adds an offset to a null pointer before its first allocation, which UBSan reports.
#ifdef __clang__
#pragma clang attribute push(__attribute__((no_sanitize("pointer-overflow"))), apply_to = function)
#endif
#include <rapidjson/document.h>
#include <rapidjson/error/en.h>
#include <rapidjson/prettywriter.h>
#ifdef __clang__
#pragma clang attribute pop
#endif
