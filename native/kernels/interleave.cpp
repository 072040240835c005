#include "kernels/interleave.h"

namespace pixmill {
namespace {

void split(const uint8_t* pixels, int channels, int width, uint8_t* const* planes) {
  for (int c = 0; c < channels; c++) {
    for (int x = 0; x < width; x++) planes[c][x] = pixels[x * channels + c];
  }
}

void merge(const uint8_t* const* planes, int channels, int width, uint8_t* pixels) {
  for (int c = 0; c < channels; c++) {
    for (int x = 0; x < width; x++) pixels[x * channels + c] = planes[c][x];
  }
}

}  // namespace

PIXMILL_PORTABLE_KERNELS(InterleaveKernels, .split = split, .merge = merge)

}  // namespace pixmill
