#pragma once

#include <vector>

#include "core/geometry.h"
#include "core/value.h"

namespace pixmill::layered {

struct Point {
  double x = 0;
  double y = 0;
};

/// A rectangle whose edges may lie between pixels.
struct Area {
  Area(const Rect& rect) : x(rect.x), y(rect.y), width(rect.width), height(rect.height) {}

  /// `shares` is null, or `{ x, y, width, height }` in shares of this one.
  Area part(const Value& shares) const {
    Area part = *this;
    part.x += width * shares["x"].number(0);
    part.y += height * shares["y"].number(0);
    part.width *= shares["width"].number(1);
    part.height *= shares["height"].number(1);
    return part;
  }

  double x;
  double y;
  double width;
  double height;
};

/// From `[x, y, x, y...]`.
inline std::vector<Point> pointsFrom(const Value& numbers) {
  std::vector<Point> points;
  const Value::Array& items = numbers.items();
  for (size_t i = 0; i + 1 < items.size(); i += 2) points.push_back({items[i].number(0), items[i + 1].number(0)});
  return points;
}

}  // namespace pixmill::layered
