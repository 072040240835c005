#pragma once

#include <cstddef>
#include <cstdint>

#include "core/plane.h"

namespace pixmill::png {

/// Rows in someone else's memory, with `Buffer::kSlack` readable bytes after the last.
struct Pixels {
  const uint8_t* data = nullptr;
  size_t stride = 0;
  Size size;
  /// Grey, grey and alpha, RGB or RGBA. Alpha is not premultiplied.
  int channels = 0;
  /// 8, or 16 in the machine's byte order.
  int depth = 8;

  static Pixels of(const Plane& plane) { return {plane.row(0), plane.stride(), plane.size(), plane.channels()}; }

  size_t pixelBytes() const { return static_cast<size_t>(channels) * depth / 8; }
  size_t rowBytes() const { return pixelBytes() * size.width; }
  const uint8_t* row(int y) const { return data + static_cast<ptrdiff_t>(stride) * y; }
  Pixels cropped(const Rect& area) const {
    return {row(area.y) + pixelBytes() * area.x, stride, area.size(), channels, depth};
  }
};

}  // namespace pixmill::png
