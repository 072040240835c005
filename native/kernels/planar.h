#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/geometry.h"
#include "kernels/simd.h"

namespace pixmill {

/// One row of a colour matrix, in fixed point. Each weight is between -2 and 2.
struct Mixture {
  static constexpr int kBits = 14;

  constexpr Mixture(double first, double second, double third, double constant)
      : weights{static_cast<int16_t>(fixed(first)), static_cast<int16_t>(fixed(second)),
                static_cast<int16_t>(fixed(third))},
        offset(fixed(constant + 0.5)) {}

  std::array<int16_t, 3> weights;
  int32_t offset;

 private:
  static constexpr int32_t fixed(double value) {
    return static_cast<int32_t>(value * (1 << kBits) + (value < 0 ? -0.5 : 0.5));
  }
};

/// Work on rows of 8-bit planes. `width` counts output samples.
struct PlanarKernels {
  // These three read and write whole vectors, up to the next multiple of 64 samples. `out` may be one of the inputs.
  void (*mix)(const uint8_t* const* threeRows, const Mixture& mixture, int width, uint8_t* out);
  /// The mean of each 2x2 block. An odd last column stands alone.
  void (*halve)(const uint8_t* upper, const uint8_t* lower, int sourceWidth, uint8_t* out);
  /// `table` has 256 entries.
  void (*lookUp)(const uint8_t* row, const uint8_t* table, int width, uint8_t* out);

  // These touch exactly their samples. For `blend`, `out` may be one of the inputs.
  void (*blend)(const uint8_t* top, const uint8_t* alpha, const uint8_t* bottom, int width, uint8_t* out);
  void (*mirror)(const uint8_t* row, int width, uint8_t* out);
  /// `size` is the source's. A negative stride walks upwards.
  void (*transpose)(const uint8_t* rows, ptrdiff_t stride, Size size, uint8_t* out, ptrdiff_t outStride);
};
PIXMILL_DECLARE_KERNELS(PlanarKernels);

}  // namespace pixmill
