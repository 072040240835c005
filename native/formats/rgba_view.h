#pragma once

#include <cstdint>
#include <cstring>

#include "core/plane.h"

namespace pixmill {

/// Red in the lowest byte and alpha, not premultiplied, in the highest: RGBA in memory on a little-endian machine.
using PackedRgba = uint32_t;

constexpr int alphaOf(PackedRgba colour) { return static_cast<int>(colour >> 24); }

/// Rows of 8-bit RGBA in someone else's memory.
struct RgbaView {
  const uint8_t* data = nullptr;
  size_t stride = 0;
  Size size;

  static RgbaView of(const Plane& plane) { return {plane.row(0), plane.stride(), plane.size()}; }

  const uint8_t* row(int y) const { return data + stride * y; }
  PackedRgba at(int x, int y) const {
    PackedRgba colour = 0;
    std::memcpy(&colour, row(y) + size_t{4} * x, 4);
    return colour;
  }
  RgbaView cropped(const Rect& area) const { return {row(area.y) + size_t{4} * area.x, stride, area.size()}; }
};

inline void setPixel(uint8_t* row, int x, PackedRgba colour) { std::memcpy(row + size_t{4} * x, &colour, 4); }

}  // namespace pixmill
