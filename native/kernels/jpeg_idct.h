#pragma once

#include <cstddef>

#include "kernels/jpeg_block.h"
#include "kernels/simd.h"

namespace pixmill {
namespace jpeg {

// Blocks are transformed in groups of four neighbours, whose coefficients are stored as the vector code wants them:
// eight slices of 64 bytes, each with 16 bytes of every block, in which values that are summed stand side by side.

constexpr int kGroupBlocks = 4;
constexpr int kGroupArea = kGroupBlocks * kBlockArea;
/// Frequencies in the order in which they pair up.
constexpr std::array<int, kBlockSide> kPairedOrder{0, 4, 2, 6, 1, 3, 5, 7};

/// The index of a coefficient in a row of groups. `natural` counts row by row within the block.
constexpr int groupedIndex(int block, int natural) {
  constexpr std::array<int, kBlockSide> kRank{0, 4, 2, 5, 1, 6, 3, 7};
  const int row = kRank[natural / kBlockSide];
  const int column = kRank[natural % kBlockSide];
  const int slice = row / 2 * 2 + column / 4;
  return block / kGroupBlocks * kGroupArea + slice * 32 + block % kGroupBlocks * 8 + column % 4 * 2 + row % 2;
}

/// An inverse DCT that gives `side` samples, as integer weights in `kPairedOrder`. Each row gives one sample of the
/// first half; the mirrored sample has the odd frequencies negated. The weights and the rounding are those that the
/// IJG's accurate integer transforms amount to, which makes the samples equal libjpeg's.
template <int side>
struct InverseDct {
  static constexpr int kFractionBits = side == 8 ? 13 : side == 4 ? 14 : 15;
  /// Two bits of fraction stay between the passes.
  static constexpr int kColumnShift = kFractionBits - 2;
  static constexpr int kRowShift = kFractionBits + 5;

  static constexpr std::array<std::array<int, kBlockSide>, side / 2> kWeights = [] {
    if constexpr (side == 8) {
      return std::array<std::array<int, 8>, 4>{{{8192, 8192, 10703, 4433, 11363, 9633, 6437, 2260},
                                                {8192, -8192, 4433, -10704, 9633, -2259, -11362, -6436},
                                                {8192, -8192, -4433, 10704, 6437, -11362, 2261, 9633},
                                                {8192, 8192, -10703, -4433, 2260, -6436, 9633, -11363}}};
    } else if constexpr (side == 4) {
      return std::array<std::array<int, 8>, 2>{
          {{16384, 0, 15137, -6270, 20995, 7373, -4926, -4176}, {16384, 0, -15137, 6270, 8697, -17799, 11893, -1730}}};
    } else {
      return std::array<std::array<int, 8>, 1>{{{32768, 0, 0, 0, 29692, -10426, 6967, -5906}}};
    }
  }();
};

}  // namespace jpeg

/// Each transform dequantises a row of `count` blocks, writes their samples side by side, and zeroes the coefficients
/// for reuse. They work on whole groups, and may write 64 bytes past each row's end. `quant` is laid out as one group.
/// The coefficients and `quant` are aligned to 64 bytes.
struct JpegIdctKernels {
  using Transform = void (*)(int16_t* coefficients, int count, const int16_t* quant, uint8_t* samples, size_t stride);

  Transform to8x8;
  Transform to4x4;
  Transform to2x2;
  /// Takes one value per block instead of groups, and works on 32 at a time.
  Transform to1x1;
  /// The largest dequantised coefficient of each block of one group, without its sign. It leaves them as they are.
  void (*peaks)(const int16_t* group, const int16_t* quant, int16_t* byBlock);
};
PIXMILL_DECLARE_KERNELS(JpegIdctKernels);

}  // namespace pixmill
