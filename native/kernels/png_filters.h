#pragma once

#include <cstddef>
#include <cstdint>

namespace pixmill {

enum class PngFilter : uint8_t { None, Sub, Up, Average, Paeth };

/// Unfiltering is fastest with this many rows at a time.
constexpr int kUnfilterRows = 16;
/// Bytes past each unfiltered row that may be overwritten.
constexpr size_t kUnfilterMargin = 64;

struct FilteredPngRows {
  /// `count` times a valid filter's number and `length` bytes, with `Buffer::kSlack` readable after them.
  const uint8_t* filtered;
  /// Where the first row goes. The row above it is in place, `stride` bytes before.
  uint8_t* unfiltered;
  size_t stride;
  size_t length;
  int count;
  /// Bytes per pixel: 1, 2, 3, 4, 6 or 8.
  int step;
};

void unfilterPngRows(const FilteredPngRows& rows);

/// Writes `length` differences. Up to 64 bytes past each of the three rows are touched.
void filterPngRow(PngFilter filter, const uint8_t* row, const uint8_t* above, size_t length, int step, uint8_t* out);

namespace portable {
void unfilterPngRows(const FilteredPngRows& rows);
void filterPngRow(PngFilter filter, const uint8_t* row, const uint8_t* above, size_t length, int step, uint8_t* out);
}  // namespace portable

}  // namespace pixmill
