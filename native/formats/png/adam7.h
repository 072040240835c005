#pragma once

#include <array>

#include "core/geometry.h"

namespace pixmill::png {

/// Where the pixels of one interlace pass lie.
struct Pass {
  int x, y, xStep, yStep;

  Size sizeIn(Size size) const { return {(size.width - x + xStep - 1) / xStep, (size.height - y + yStep - 1) / yStep}; }
  /// The block that a pixel stands for until the next pass.
  Size block() const { return {xStep - x, yStep - y}; }
};

inline constexpr std::array<Pass, 7> kPasses{
    {{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}}};

}  // namespace pixmill::png
