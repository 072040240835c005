#pragma once

#include <cstddef>

#include "core/bytes.h"
#include "formats/png/deflate/phrases.h"

namespace pixmill::png {

/// Filtered rows, each after its filter's number, with `Buffer::kSlack` readable bytes after the last.
struct FilteredRows {
  ByteSpan bytes;
  /// With the filter's number.
  size_t rowBytes;
  /// Bytes per pixel, at least 1.
  size_t step;
  /// How many of the first bytes are only there to be referred to.
  size_t history = 0;
};

/// How hard to look for repeats.
struct Search {
  /// How many earlier places are tried for each pixel. With 0, only runs of one pixel are found, at a glance.
  int depth = 0;
  /// A match is at least this long: 4 to 8.
  size_t shortest = 4;
  /// A match that is shorter gives way to a better one at the next pixel.
  size_t lazyBelow = 0;
  /// Otherwise only the first byte of each pixel is tried.
  bool everyByte = false;
};

Phrases findPhrases(const FilteredRows& rows, const Search& search);

}  // namespace pixmill::png
