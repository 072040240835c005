#include "ops/filters/spline.h"

#include <algorithm>

namespace pixmill::filters {

Spline::Spline(const Value& points) {
  for (const Value& point : points.items()) {
    const Value::Array& parts = point.items();
    const Knot knot{parts.at(0).number(), parts.at(1).number(), parts.at(2).number() != 0};
    if (knots_.empty() || knot.x > knots_.back().x + 1e-6) knots_.push_back(knot);
  }
  // A tridiagonal system, in which the ends and the corners have no bend.
  std::vector<double> upper(knots_.size());
  for (size_t i = 1; i + 1 < knots_.size(); i++) {
    Knot& knot = knots_[i];
    if (knot.isCorner) continue;
    const Knot& before = knots_[i - 1];
    const Knot& after = knots_[i + 1];
    const double left = knot.x - before.x;
    const double right = after.x - knot.x;
    const double pivot = 2 * (left + right) - left * upper[i - 1];
    upper[i] = right / pivot;
    knot.bend = (6 * ((after.y - knot.y) / right - (knot.y - before.y) / left) - left * before.bend) / pivot;
  }
  for (size_t i = knots_.size(); i-- > 1;) knots_[i - 1].bend -= upper[i - 1] * knots_[i].bend;
}

float Spline::operator()(float x) const {
  if (knots_.size() < 2) return x;
  const auto next = std::ranges::upper_bound(knots_, x, {}, &Knot::x);
  double y = next == knots_.begin() ? next->y : knots_.back().y;
  if (next != knots_.begin() && next != knots_.end()) {
    const Knot& before = next[-1];
    const double width = next->x - before.x;
    const double t = (x - before.x) / width;
    const double u = 1 - t;
    y = u * before.y + t * next->y + ((u * u - 1) * u * before.bend + (t * t - 1) * t * next->bend) * width * width / 6;
  }
  return static_cast<float>(std::clamp(y, 0.0, 1.0));
}

}  // namespace pixmill::filters
