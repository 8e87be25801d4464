// The version of the library. CMake reads it from here.
#pragma once

/// The 1 of version 1.2.3.
#define VIRGA_VERSION_MAJOR 1
/// The 2 of version 1.2.3.
#define VIRGA_VERSION_MINOR 1
/// The 3 of version 1.2.3.
#define VIRGA_VERSION_PATCH 0

/// One number to compare in `#if`: 10203 is version 1.2.3.
#define VIRGA_VERSION (VIRGA_VERSION_MAJOR * 10000 + VIRGA_VERSION_MINOR * 100 + VIRGA_VERSION_PATCH)

#define VIRGA_DETAIL_JOIN_VERSION(major, minor, patch) #major "." #minor "." #patch
#define VIRGA_DETAIL_VERSION_TEXT(major, minor, patch) VIRGA_DETAIL_JOIN_VERSION(major, minor, patch)
/// A string literal such as "1.2.3".
#define VIRGA_VERSION_STRING \
  VIRGA_DETAIL_VERSION_TEXT(VIRGA_VERSION_MAJOR, VIRGA_VERSION_MINOR, VIRGA_VERSION_PATCH)
