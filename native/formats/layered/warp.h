#pragma once

#include <array>

#include "formats/layered/point.h"
#include "picture/libvips.h"

namespace pixmill::layered {

/// How a picture is laid on a canvas.
struct Warp {
  /// Where its corners go, clockwise from the top left. It is seen in perspective between them.
  std::array<Point, 4> corners;
  /// Empty, or the 16 control points, row by row, of a Bézier patch that bends it first; 0 to 1 between the corners.
  std::vector<Point> mesh;

  /// From `{ corners, mesh }`.
  static Warp from(const Value& settings);
  /// The size at which a picture has about one pixel for each that it covers.
  Size naturalSize() const;
};

/// The part of the canvas from 0, 0 to `size`, with alpha.
VImage warped(const VImage& picture, const Warp& warp, Size size, Context& context);

}  // namespace pixmill::layered
