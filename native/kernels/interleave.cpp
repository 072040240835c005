#include "kernels/interleave.h"

#include <cstring>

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

void narrow(const uint8_t* samples, size_t count, uint8_t* out) {
  for (size_t i = 0; i < count; i++) {
    uint16_t sample = 0;
    std::memcpy(&sample, samples + i * 2, sizeof sample);
    out[i] = static_cast<uint8_t>((sample + 128) / 257);
  }
}

}  // namespace

PIXMILL_PORTABLE_KERNELS(InterleaveKernels, .split = split, .merge = merge, .narrow = narrow)

}  // namespace pixmill
