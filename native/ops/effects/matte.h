#pragma once

#include <span>
#include <vector>

#include "core/context.h"
#include "core/geometry.h"

// What Photoshop's layer effects are made of: a layer's shape, spread and blurred. The arithmetic is fitted to the
// pictures that it stores in its files.

namespace pixmill::effects {

/// A number for each pixel of a rectangle, as a rule from 0 to 1.
struct Matte {
  explicit Matte(const Rect& where, float value = 0) : area(where), values(where.size().area(), value) {}

  /// `y` counts from the top of the area.
  std::span<float> row(int y) { return std::span(values).subspan(static_cast<size_t>(y) * area.width, area.width); }
  /// `x` and `y` are where the area is measured; zero beyond it.
  float at(int x, int y) const {
    const bool isInside = x >= area.x && y >= area.y && x < area.x + area.width && y < area.y + area.height;
    return isInside ? values[static_cast<size_t>(y - area.y) * area.width + (x - area.x)] : 0;
  }
  /// The values from `x`, `y` rightwards, likewise.
  void read(int x, int y, std::span<float> into) const;
  template <typename Change>
  void change(const Change& changed) {
    for (float& value : values) value = changed(value);
  }
  void invert() {
    change([](float value) { return 1 - value; });
  }

  Rect area;
  std::vector<float> values;
};

/// Blurs with a triangle that reaches `size` pixels to each side. Beyond its area, the matte counts as zero.
void blur(Matte& matte, double size, Context& context);

/// Replaces coverage with the distance to it, up to `limit`. A pixel that is partly covered counts as that much
/// further away, which is what keeps the edges of a stroke smooth.
void toDistances(Matte& matte, float limit, Context& context);

/// Grows what is covered by `size` pixels all round.
void spread(Matte& matte, double size, Context& context);

}  // namespace pixmill::effects
