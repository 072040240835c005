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

inline void clearPixels(Plane& rgba, const Rect& area) {
  for (int y = area.y; y < area.y + area.height; y++) std::memset(rgba.row(y) + area.x * 4, 0, area.width * 4);
}

/// Copies a row of RGBA, or only its RGB.
inline void copyPixels(const uint8_t* rgba, size_t width, bool keepsAlpha, uint8_t* to) {
  if (keepsAlpha) return static_cast<void>(std::memcpy(to, rgba, width * 4));
  for (size_t x = 0; x + 1 < width; x++) std::memcpy(to + x * 3, rgba + x * 4, 4);
  std::memcpy(to + (width - 1) * 3, rgba + (width - 1) * 4, 3);
}

}  // namespace pixmill
