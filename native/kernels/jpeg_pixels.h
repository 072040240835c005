#pragma once

#include <cstdint>

#include "kernels/simd.h"

namespace pixmill {
namespace jpeg {

/// The chroma weights of ITU-T T.871, section 7, with 16 bits of fraction. At this precision pixels equal libjpeg's.
constexpr int kCrToRed = 91881;
constexpr int kCbToGreen = -22554;
constexpr int kCrToGreen = -46802;
constexpr int kCbToBlue = 116130;

/// What is added, in sixteenths, to even and odd samples before they are rounded down.
struct Rounding {
  int even;
  int odd;
};

}  // namespace jpeg

/// From planes to pixels. Both read and write whole vectors, up to 128 bytes past the end of a row.
struct JpegPixelKernels {
  /// Doubles a row of `width` samples, weighting the nearer row and column 3 to 1. Reads index -1 and `width` too.
  void (*interpolate)(const uint8_t* nearer, const uint8_t* farther, int width, jpeg::Rounding rounding, uint8_t* out);
  void (*toRgb)(const uint8_t* const* yCbCr, int width, uint8_t* const* rgb);
};
PIXMILL_DECLARE_KERNELS(JpegPixelKernels);

}  // namespace pixmill
