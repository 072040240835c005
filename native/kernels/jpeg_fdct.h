#pragma once

#include <cstddef>

#include "kernels/jpeg_block.h"
#include "kernels/simd.h"

namespace pixmill {
namespace jpeg {

/// The forward DCT takes this many neighbouring blocks at a time.
constexpr int kForwardBlocks = 32;

/// Divides a coefficient, given in sixteenths, by its step: times `reciprocal` / 65536 rounded down, then times
/// `scale` / 32768 rounded to nearest.
struct Quantiser {
  int16_t reciprocal = 0;
  int16_t scale = 0;

  /// `step` is 1 to 255. The reciprocal is a shade too small, so that halves go towards zero.
  static constexpr Quantiser of(int step) {
    int shift = 1;
    while ((1 << (13 + shift)) <= 32768 * step) shift++;
    return {static_cast<int16_t>(((1 << (12 + shift)) - 1) / step), static_cast<int16_t>(1 << (15 - shift))};
  }
};

/// cos(n * pi / 16) for n from 0 to 7, in 15 bits of fraction, times what keeps each pass inside 16 bits: samples
/// enter in 32nds, and coefficients leave in 16ths.
using Cosines = std::array<int16_t, kBlockSide>;
constexpr Cosines kColumnCosines{0, 5681, 5352, 4816, 4096, 3218, 2217, 1130};
constexpr Cosines kRowCosines{0, 22725, 21407, 19266, 16384, 12873, 8867, 4520};
constexpr int kSampleShift = 5;

}  // namespace jpeg

struct JpegFdctKernels {
  /// Transforms and quantises a row of `count` blocks, a multiple of `kForwardBlocks`. `quantisers` go row by row;
  /// each block comes out in the order of a file. `blocks` is aligned to 64 bytes.
  void (*forward)(const uint8_t* samples, size_t stride, int count, const jpeg::Quantiser* quantisers, int16_t* blocks);
};
PIXMILL_DECLARE_KERNELS(JpegFdctKernels);

}  // namespace pixmill
