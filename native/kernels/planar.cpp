#include "kernels/planar.h"

#include <algorithm>

namespace pixmill {
namespace {

void mix(const uint8_t* const* rows, const Mixture& mixture, int width, uint8_t* out) {
  for (int x = 0; x < width; x++) {
    int sum = mixture.offset;
    for (int i = 0; i < 3; i++) sum += rows[i][x] * mixture.weights[i];
    out[x] = static_cast<uint8_t>(std::clamp(sum >> Mixture::kBits, 0, 255));
  }
}

void halve(const uint8_t* upper, const uint8_t* lower, int sourceWidth, uint8_t* out) {
  for (int x = 0; x < sourceWidth; x += 2) {
    const int next = std::min(x + 1, sourceWidth - 1);
    out[x / 2] = static_cast<uint8_t>((upper[x] + upper[next] + lower[x] + lower[next] + 2) / 4);
  }
}

void lookUp(const uint8_t* row, const uint8_t* table, int width, uint8_t* out) {
  for (int x = 0; x < width; x++) out[x] = table[row[x]];
}

void blend(const uint8_t* top, const uint8_t* alpha, const uint8_t* bottom, int width, uint8_t* out) {
  for (int x = 0; x < width; x++) {
    out[x] = static_cast<uint8_t>((top[x] * alpha[x] + bottom[x] * (255 - alpha[x]) + 127) / 255);
  }
}

void mirror(const uint8_t* row, int width, uint8_t* out) { std::reverse_copy(row, row + width, out); }

void transpose(const uint8_t* rows, ptrdiff_t stride, Size size, uint8_t* out, ptrdiff_t outStride) {
  for (int y = 0; y < size.height; y++) {
    for (int x = 0; x < size.width; x++) out[x * outStride + y] = rows[y * stride + x];
  }
}

}  // namespace

PIXMILL_PORTABLE_KERNELS(PlanarKernels, .mix = mix, .halve = halve, .lookUp = lookUp, .blend = blend, .mirror = mirror,
                         .transpose = transpose)

}  // namespace pixmill
