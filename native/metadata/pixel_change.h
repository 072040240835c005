#pragma once

#include <cmath>
#include <optional>

#include "core/geometry.h"
#include "core/turn.h"

namespace pixmill {

struct Point {
  double x = 0;
  double y = 0;
};

/// Takes a point of one picture to its place in another. Both are measured from 0 to 1, across and down.
struct PointMap {
  double xx = 1, xy = 0, x0 = 0;
  double yx = 0, yy = 1, y0 = 0;

  static PointMap of(const Turn& turn) {
    const PointMap flips{turn.flipsX ? -1.0 : 1.0, 0, turn.flipsX ? 1.0 : 0.0, 0, turn.flipsY ? -1.0 : 1.0,
                         turn.flipsY ? 1.0 : 0.0};
    return turn.transposes ? flips.then({0, 1, 0, 1, 0, 0}) : flips;
  }
  /// For a picture that comes to lie on `area` of a canvas.
  static PointMap placing(const Rect& area, Size canvas) {
    return {1.0 * area.width / canvas.width, 0, 1.0 * area.x / canvas.width, 0, 1.0 * area.height / canvas.height,
            1.0 * area.y / canvas.height};
  }

  Point operator()(Point point) const { return {xx * point.x + xy * point.y + x0, yx * point.x + yy * point.y + y0}; }
  PointMap then(const PointMap& next) const {
    const Point origin = next({x0, y0});
    return {next.xx * xx + next.xy * yx, next.xx * xy + next.xy * yy, origin.x,
            next.yx * xx + next.yy * yx, next.yx * xy + next.yy * yy, origin.y};
  }

  /// Whether it only scales and shifts.
  bool keepsDirections() const { return xy == 0 && yx == 0 && xx > 0 && yy > 0; }
  bool exchangesAxes() const { return std::abs(xy * yx) > std::abs(xx * yy); }
  bool operator==(const PointMap&) const = default;
};

/// How an output's pixels differ from its input's, as far as that makes metadata stale.
struct PixelChange {
  /// Of the output, as stored.
  Size size;
  /// From the input as it is stored. Empty where that cannot be told, as after a warp.
  std::optional<PointMap> map = PointMap();
  /// The same pixels, turned at most, so that a preview of the input gives nothing away.
  bool isSamePicture = false;
  /// Made of some of a document's layers, so that what tells of the others does not belong.
  bool leavesLayers = false;
  bool changesColourSpace = false;
  /// The colours are now sRGB's.
  bool isSrgb = false;
  /// The EXIF orientation of the output, where it is not upright.
  int orientation = 1;
  /// The gain map and video that follow the picture come along.
  bool keepsAttachments = false;
};

}  // namespace pixmill
