#pragma once

#include <algorithm>
#include <cstdint>

namespace pixmill {

struct Size {
  int width = 0;
  int height = 0;

  bool empty() const { return width <= 0 || height <= 0; }
  int64_t area() const { return int64_t{width} * height; }
  bool operator==(const Size&) const = default;
};

struct Rect {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  bool empty() const { return width <= 0 || height <= 0; }
  Size size() const { return {width, height}; }
  bool operator==(const Rect&) const = default;

  Rect intersect(const Rect& other) const {
    const int left = std::max(x, other.x);
    const int top = std::max(y, other.y);
    const int64_t right = std::min(int64_t{x} + width, int64_t{other.x} + other.width);
    const int64_t bottom = std::min(int64_t{y} + height, int64_t{other.y} + other.height);
    if (right <= left || bottom <= top) return {};
    return {left, top, static_cast<int>(right - left), static_cast<int>(bottom - top)};
  }
};

/// `size` after the EXIF orientation (1 to 8) is applied, or before: the swap is its own inverse.
inline Size oriented(Size size, int orientation) { return orientation >= 5 ? Size{size.height, size.width} : size; }

}  // namespace pixmill
