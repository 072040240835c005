#pragma once

#include <algorithm>
#include <cmath>

#include "formats/rgba_view.h"
#include "kernels/nearest_colour.h"

// Colours are compared as they look on mid grey, and by their alpha. That distance is the mean of those on black and
// on white, so a faint pixel's colour counts for little and a clear one's for nothing.
namespace pixmill::palette {

/// What one level of red, green, blue and alpha is worth. The last follows from the others: half their length.
inline constexpr std::array<float, 4> kAxisScales{6, 7, 6, 5.5F};
/// The squared distance of a step of one level in red, green and blue alike.
inline constexpr double kSquaredLevel = 6 * 6 + 7 * 7 + 6 * 6;
/// The largest coordinates.
inline constexpr ColourPoint kCorner{765, 892, 765, 701};

using Mean = std::array<float, 4>;

inline ColourPoint pointOf(PackedRgba colour) {
  const int alpha = alphaOf(colour);
  ColourPoint point{};
  for (int axis = 0; axis < 3; axis++) {
    const int centred = static_cast<int>(colour >> 8 * axis & 255) * 2 - 255;
    point[axis] = static_cast<int16_t>(centred * static_cast<int>(kAxisScales[axis]) * alpha / 510);
  }
  point[3] = static_cast<int16_t>((alpha * 2 - 255) * 11 / 4);
  return point;
}

inline PackedRgba colourOf(const Mean& mean) {
  const auto rounded = [](float level) { return static_cast<PackedRgba>(std::clamp(level + 0.5F, 0.F, 255.F)); };
  const PackedRgba alpha = rounded(mean[3] / kAxisScales[3] + 127.5F);
  PackedRgba colour = alpha << 24;
  for (int axis = 0; axis < 3 && alpha > 0; axis++) {
    colour |= rounded(mean[axis] / kAxisScales[axis] * 255 / static_cast<float>(alpha) + 127.5F) << 8 * axis;
  }
  return colour;
}

inline bool isOpaque(const ColourPoint& point) { return point[3] == kCorner[3]; }

inline int squaredDistance(const ColourPoint& a, const ColourPoint& b) {
  int sum = 0;
  for (int axis = 0; axis < 4; axis++) sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
  return sum;
}

/// All clear pixels are one colour, 0.
constexpr PackedRgba visiblePart(PackedRgba colour) { return alphaOf(colour) == 0 ? 0 : colour; }

}  // namespace pixmill::palette
