#pragma once

#include <array>
#include <cstdint>

#include "kernels/simd.h"

namespace pixmill {

/// A colour in a space where distance is Euclidean. No coordinate passes ±1023, and the length is at most 1660.
using ColourPoint = std::array<int16_t, 4>;

/// Up to 256 points, laid out so that one multiply-add compares many of them with a colour.
struct ColourTable {
  static constexpr int kGroup = 16;
  /// The product of the two is 512, which leaves the low byte of a key to the index.
  static constexpr int kEntryScale = -16;
  static constexpr int kQueryScale = 32;

  ColourTable() { keys.fill(INT32_MAX); }

  /// `label` is what a search gives for this point.
  void add(const ColourPoint& point, uint8_t label) {
    int32_t squares = 0;
    for (int axis = 0; axis < 4; axis++) {
      pairs[axis / 2][count * 2 + axis % 2] = static_cast<int16_t>(point[axis] * kEntryScale);
      squares += point[axis] * point[axis];
    }
    keys[count++] = squares * 256 + label;
  }

  alignas(64) std::array<std::array<int16_t, 512>, 2> pairs{};
  alignas(64) std::array<int32_t, 256> keys;
  int count = 0;
};

struct NearestColourKernels {
  /// The label of the nearest point; the lowest of those that are equally near.
  uint8_t (*nearest)(const ColourTable& table, ColourPoint colour);
};
PIXMILL_DECLARE_KERNELS(NearestColourKernels);

}  // namespace pixmill
