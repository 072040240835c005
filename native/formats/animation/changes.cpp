#include "formats/animation/changes.h"

#include <cstring>

namespace pixmill {

Rect changedArea(RowsInMemory before, RowsInMemory after, Size size, size_t pixelBytes) {
  const size_t length = pixelBytes * size.width;
  size_t left = length;
  size_t right = 0;
  int top = size.height;
  int bottom = 0;
  for (int y = 0; y < size.height; y++) {
    const uint8_t* const a = before.first + before.stride * y;
    const uint8_t* const b = after.first + after.stride * y;
    if (std::memcmp(a, b, length) == 0) continue;
    top = std::min(top, y);
    bottom = y + 1;
    if (std::memcmp(a, b, left) != 0) left = std::mismatch(a, a + left, b).first - a;
    if (std::memcmp(a + right, b + right, length - right) == 0) continue;
    for (right = length; a[right - 1] == b[right - 1];) right--;
  }
  if (bottom == 0) return {};
  const auto x = static_cast<int>(left / pixelBytes);
  return {x, top, static_cast<int>((right - 1) / pixelBytes) + 1 - x, bottom - top};
}

Rect enclosing(const Rect& a, const Rect& b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  const int left = std::min(a.x, b.x);
  const int top = std::min(a.y, b.y);
  return {left, top, std::max(a.x + a.width, b.x + b.width) - left, std::max(a.y + a.height, b.y + b.height) - top};
}

}  // namespace pixmill
