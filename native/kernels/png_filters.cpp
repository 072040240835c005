#include "kernels/png_filters.h"

#include <cstdlib>

namespace pixmill {
namespace {

int predicted(PngFilter filter, const uint8_t* row, const uint8_t* above, size_t i, size_t step) {
  const int left = i < step ? 0 : row[i - step];
  const int up = above[i];
  const int corner = i < step ? 0 : above[i - step];
  switch (filter) {
    case PngFilter::None: return 0;
    case PngFilter::Sub: return left;
    case PngFilter::Up: return up;
    case PngFilter::Average: return (left + up) / 2;
    case PngFilter::Paeth: break;
  }
  const auto miss = [&](int value) { return std::abs(left + up - corner - value); };
  if (miss(left) <= miss(up) && miss(left) <= miss(corner)) return left;
  return miss(up) <= miss(corner) ? up : corner;
}

void unfilter(const FilteredPngRows& rows) {
  for (int y = 0; y < rows.count; y++) {
    const uint8_t* from = rows.filtered + (rows.length + 1) * y;
    uint8_t* row = rows.unfiltered + rows.stride * y;
    const auto filter = static_cast<PngFilter>(*from++);
    for (size_t i = 0; i < rows.length; i++) {
      row[i] = static_cast<uint8_t>(from[i] + predicted(filter, row, row - rows.stride, i, rows.step));
    }
  }
}

void filterRow(PngFilter filter, const uint8_t* row, const uint8_t* above, size_t length, int step, uint8_t* out) {
  for (size_t i = 0; i < length; i++) out[i] = static_cast<uint8_t>(row[i] - predicted(filter, row, above, i, step));
}

}  // namespace

PIXMILL_PORTABLE_KERNELS(PngFilterKernels, .unfilter = unfilter, .filter = filterRow)

}  // namespace pixmill
