#pragma once

#include "core/geometry.h"

namespace pixmill {

/// One of the eight orientations: first the flips, then the exchange of the axes.
struct Turn {
  bool flipsX = false;
  bool flipsY = false;
  bool transposes = false;

  static Turn ofExif(int orientation) {
    const auto isAnyOf = [&](auto... values) { return ((orientation == values) || ...); };
    return {isAnyOf(2, 3, 7, 8), isAnyOf(3, 4, 6, 7), orientation >= 5};
  }

  int exif() const {
    int orientation = 1;
    while (ofExif(orientation) != *this) orientation++;
    return orientation;
  }

  Turn then(const Turn& next) const {
    return {flipsX != (transposes ? next.flipsY : next.flipsX), flipsY != (transposes ? next.flipsX : next.flipsY),
            transposes != next.transposes};
  }

  /// A size on one side of the turn as it is on the other.
  Size applyTo(Size size) const { return transposes ? Size{size.height, size.width} : size; }
  bool operator==(const Turn&) const = default;
};

}  // namespace pixmill
