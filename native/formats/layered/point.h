#pragma once

#include <vector>

#include "core/value.h"

namespace pixmill::layered {

struct Point {
  double x = 0;
  double y = 0;
};

/// From `[x, y, x, y...]`.
inline std::vector<Point> pointsFrom(const Value& numbers) {
  std::vector<Point> points;
  const Value::Array& items = numbers.items();
  for (size_t i = 0; i + 1 < items.size(); i += 2) points.push_back({items[i].number(0), items[i + 1].number(0)});
  return points;
}

}  // namespace pixmill::layered
