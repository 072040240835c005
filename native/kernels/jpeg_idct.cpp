#include "kernels/jpeg_idct.h"

#include <algorithm>
#include <utility>

namespace pixmill {
namespace {

using namespace jpeg;
using Line = std::array<int16_t, kBlockSide>;

uint8_t sampleOf(int centred) { return static_cast<uint8_t>(std::clamp(centred, -128, 127) + 128); }

// Sums wrap and results saturate as they do in vectors. Only a damaged file gets that far.
template <int side>
Line transformLine(const Line& frequencies, int shift) {
  Line samples{};
  for (int x = 0; x < side / 2; x++) {
    std::array<uint32_t, 2> evenAndOdd{1U << (shift - 1), 0};
    for (int i = 0; i < kBlockSide; i++) {
      evenAndOdd[i / 4] += static_cast<uint32_t>(InverseDct<side>::kWeights[x][i] * frequencies[kPairedOrder[i]]);
    }
    const auto [even, odd] = evenAndOdd;
    samples[x] = static_cast<int16_t>(std::clamp(static_cast<int32_t>(even + odd) >> shift, -32768, 32767));
    samples[side - 1 - x] = static_cast<int16_t>(std::clamp(static_cast<int32_t>(even - odd) >> shift, -32768, 32767));
  }
  return samples;
}

template <int side>
void transform(int16_t* coefficients, int count, const int16_t* quant, uint8_t* samples, size_t stride) {
  for (int block = 0; block < count; block++) {
    std::array<Line, kBlockSide> rows{};
    for (int u = 0; u < kBlockSide; u++) {
      Line column{};
      for (int v = 0; v < kBlockSide; v++) {
        const int index = groupedIndex(block, v * kBlockSide + u);
        column[v] = static_cast<int16_t>(std::exchange(coefficients[index], 0) * quant[index % kGroupArea]);
      }
      column = transformLine<side>(column, InverseDct<side>::kColumnShift);
      for (int y = 0; y < side; y++) rows[y][u] = column[y];
    }
    for (int y = 0; y < side; y++) {
      const Line row = transformLine<side>(rows[y], InverseDct<side>::kRowShift);
      for (int x = 0; x < side; x++) samples[y * stride + block * side + x] = sampleOf(row[x]);
    }
  }
}

void to1x1(int16_t* coefficients, int count, const int16_t* quant, uint8_t* samples, size_t /*stride*/) {
  for (int block = 0; block < count; block++) {
    samples[block] = sampleOf((static_cast<int16_t>(std::exchange(coefficients[block], 0) * quant[0]) + 4) >> 3);
  }
}

void peaks(const int16_t* group, const int16_t* quant, int16_t* byBlock) {
  std::fill_n(byBlock, kGroupBlocks, 0);
  for (int index = 0; index < kGroupArea; index++) {
    const auto value = static_cast<int16_t>(group[index] * quant[index]);
    int16_t& peak = byBlock[index / kBlockSide % kGroupBlocks];
    peak = std::max({peak, value, static_cast<int16_t>(-value)});
  }
}

}  // namespace

PIXMILL_PORTABLE_KERNELS(JpegIdctKernels, .to8x8 = transform<8>, .to4x4 = transform<4>, .to2x2 = transform<2>,
                         .to1x1 = to1x1, .peaks = peaks)

}  // namespace pixmill
