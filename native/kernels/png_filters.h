#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/simd.h"

namespace pixmill {

enum class PngFilter : uint8_t { None, Sub, Up, Average, Paeth };

struct FilteredPngRows {
  /// Unfiltering is fastest with a multiple of this many rows.
  static constexpr int kBatch = 16;
  /// `stride` exceeds `length` by at least this much, and these bytes may be overwritten.
  static constexpr size_t kMargin = 128;

  /// `count` times a valid filter's number and `length` bytes, with 64 readable bytes after them all.
  const uint8_t* filtered;
  /// Where the first row goes. The row above it is in place, `stride` bytes before. One more row than
  /// `count` may be overwritten.
  uint8_t* unfiltered;
  size_t stride;
  size_t length;
  int count;
  /// Bytes per pixel: 1, 2, 3, 4, 6 or 8.
  int step;
};

struct PngFilterKernels {
  void (*unfilter)(const FilteredPngRows& rows);
  /// Writes `length` differences. It may read 64 bytes past `row` and `above`, and overwrite 64 past `out`.
  void (*filter)(PngFilter filter, const uint8_t* row, const uint8_t* above, size_t length, int step, uint8_t* out);
};
PIXMILL_DECLARE_KERNELS(PngFilterKernels);

}  // namespace pixmill
