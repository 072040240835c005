#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/simd.h"

namespace pixmill {

/// Between a row of 1 to 4 interleaved channels and a row of each channel. Neither touches anything past `width`.
struct InterleaveKernels {
  void (*split)(const uint8_t* pixels, int channels, int width, uint8_t* const* planes);
  void (*merge)(const uint8_t* const* planes, int channels, int width, uint8_t* pixels);
  /// Rounds `count` 16-bit samples, in the machine's byte order, to 8 bits.
  void (*narrow)(const uint8_t* samples, size_t count, uint8_t* out);
};
PIXMILL_DECLARE_KERNELS(InterleaveKernels);

}  // namespace pixmill
