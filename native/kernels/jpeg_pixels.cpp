#include "kernels/jpeg_pixels.h"

#include <algorithm>

namespace pixmill {
namespace {

using namespace jpeg;

void interpolate(const uint8_t* nearer, const uint8_t* farther, int width, Rounding rounding, uint8_t* out) {
  const auto column = [&](int x) { return 3 * nearer[x] + farther[x]; };
  for (int x = 0; x < width; x++) {
    out[2 * x] = static_cast<uint8_t>((3 * column(x) + column(x - 1) + rounding.even) / 16);
    out[2 * x + 1] = static_cast<uint8_t>((3 * column(x) + column(x + 1) + rounding.odd) / 16);
  }
}

void toRgb(const uint8_t* const* yCbCr, int width, uint8_t* const* rgb) {
  for (int x = 0; x < width; x++) {
    const int luma = yCbCr[0][x] * 65536 + 32768;
    const int cb = yCbCr[1][x] - 128;
    const int cr = yCbCr[2][x] - 128;
    const auto sample = [&](int offset) { return static_cast<uint8_t>(std::clamp((luma + offset) >> 16, 0, 255)); };
    rgb[0][x] = sample(cr * kCrToRed);
    rgb[1][x] = sample(cb * kCbToGreen + cr * kCrToGreen);
    rgb[2][x] = sample(cb * kCbToBlue);
  }
}

}  // namespace

PIXMILL_PORTABLE_KERNELS(JpegPixelKernels, .interpolate = interpolate, .toRgb = toRgb)

}  // namespace pixmill
