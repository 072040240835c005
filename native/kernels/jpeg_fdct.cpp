#include "kernels/jpeg_fdct.h"

namespace pixmill {
namespace {

using namespace jpeg;
using Line = std::array<int, kBlockSide>;

int times(int value, int fraction) { return (value * fraction + (1 << 14)) >> 15; }

/// `value` times cos(angle * pi / 16), for an angle that is no multiple of 8.
int timesCosine(int value, int angle, const Cosines& cosines) {
  angle %= 32;
  if (angle > 16) angle = 32 - angle;
  return angle < 8 ? times(value, cosines[angle]) : -times(value, cosines[16 - angle]);
}

Line transformLine(const Line& in, const Cosines& cosines) {
  Line out{};
  std::array<int, 4> sums{};
  for (int x = 0; x < 4; x++) {
    sums[x] = in[x] + in[7 - x];
    for (int u = 1; u < kBlockSide; u += 2) out[u] += timesCosine(in[x] - in[7 - x], (2 * x + 1) * u, cosines);
  }
  for (int x = 0; x < 2; x++) {
    for (const int u : {2, 6}) out[u] += timesCosine(sums[x] - sums[3 - x], (2 * x + 1) * u, cosines);
  }
  out[0] = times(sums[0] + sums[3] + sums[1] + sums[2], cosines[4]);
  out[4] = times(sums[0] + sums[3] - sums[1] - sums[2], cosines[4]);
  return out;
}

void forward(const uint8_t* samples, size_t stride, int count, const Quantiser* quantisers, int16_t* blocks) {
  for (int block = 0; block < count; block++, samples += kBlockSide, blocks += kBlockArea) {
    std::array<Line, kBlockSide> rows{};
    for (int x = 0; x < kBlockSide; x++) {
      Line column{};
      for (int y = 0; y < kBlockSide; y++) column[y] = (samples[y * stride + x] - 128) * (1 << kSampleShift);
      column = transformLine(column, kColumnCosines);
      for (int v = 0; v < kBlockSide; v++) rows[v][x] = column[v];
    }
    for (Line& row : rows) row = transformLine(row, kRowCosines);
    for (int position = 0; position < kBlockArea; position++) {
      const int natural = kZigzag[position];
      const auto [reciprocal, scale] = quantisers[natural];
      const int sixteenths = rows[natural / kBlockSide][natural % kBlockSide];
      blocks[position] = static_cast<int16_t>(times(sixteenths * reciprocal >> 16, scale));
    }
  }
}

}  // namespace

PIXMILL_PORTABLE_KERNELS(JpegFdctKernels, .forward = forward)

}  // namespace pixmill
