#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernels/simd.h"

namespace pixmill {
namespace vp8 {

/// Macroblocks that do not depend on each other are coded side by side, one in each lane.
inline constexpr int kLanes = 32;
template <typename Value>
using Lanes = std::array<Value, kLanes>;

/// In the order of the leaves of VP8's mode tree. Whole macroblocks have only the first four.
enum Mode : uint8_t { kDc, kTrueMotion, kVertical, kHorizontal, kFirstDiagonal, kModeCount = 10 };

/// The 4x4 blocks of a macroblock: 16 of Y, 4 of Cb, 4 of Cr, and one of the 16 luma means.
inline constexpr int kCbBlocks = 16;
inline constexpr int kCrBlocks = 20;
inline constexpr int kMeansBlock = 24;
inline constexpr int kBlocks = 25;

/// One side of a macroblock as the decoder will have it.
template <typename Byte>
struct Side {
  /// 16 of Y, 8 of Cb and 8 of Cr.
  std::array<Byte, 32> samples;
  std::array<Byte, 4> modes;
};

/// With `uint8_t`, one macroblock; with `Lanes<uint8_t>`, the transpose of many.
template <typename Byte>
struct Surroundings {
  /// Y, Cb and Cr, each row by row.
  std::array<Byte, 384> source;
  Side<Byte> above;
  Side<Byte> left;
  std::array<Byte, 4> aboveRight;
  /// By plane: the sample above on the left, and the prediction of mode `kDc`.
  std::array<Byte, 3> corners;
  std::array<Byte, 3> means;
};

/// A step for a block's first coefficient, and one for the others.
struct Quantiser {
  std::array<Lanes<int16_t>, 2> steps;
  /// `inverseOf` each step.
  std::array<Lanes<int16_t>, 2> inverses;
};

/// An unsigned factor, from eighths of a coefficient to 32nds of a step.
constexpr int16_t inverseOf(double step) {
  return static_cast<int16_t>(step <= 4 ? 65535 : static_cast<int>(262144 / step));
}

/// Errors are squares of 32nds of a step. This is how much of that one bit is worth.
inline constexpr int kCostPerBit = 68;
/// By the mode above, the mode on the left, and the mode.
using ModeCosts = std::array<std::array<std::array<int16_t, kModeCount>, kModeCount>, kModeCount>;

struct Problems {
  Surroundings<Lanes<uint8_t>> surroundings;
  Quantiser luma;
  Quantiser means;
  Quantiser chroma;
};

struct Solutions {
  /// 1 where each luma block has its own mode, and there is no block of means.
  Lanes<int16_t> isSplit;
  /// All the same unless the macroblock is split.
  std::array<Lanes<int16_t>, 16> lumaModes;
  Lanes<int16_t> chromaMode;
  /// By block, in zigzag order. Only those before the block's end mean anything.
  std::array<std::array<Lanes<int16_t>, 16>, kBlocks> levels;
  /// One past the last level that is not 0.
  std::array<Lanes<int16_t>, kBlocks> ends;
  /// The bottom row and the right column, as in `Side`.
  std::array<Lanes<int16_t>, 32> bottom;
  std::array<Lanes<int16_t>, 32> right;
};

/// How one macroblock is predicted.
struct Prediction {
  bool isSplit = false;
  uint8_t chromaMode = 0;
  /// All the same unless the macroblock is split.
  std::array<uint8_t, 16> lumaModes{};
};

/// The levels of one macroblock, by their place in a block and then by block.
struct alignas(64) BlockLevels : std::array<Lanes<int16_t>, 16> {};
/// By block: the step for its first level, and that for the others.
using BlockSteps = std::array<Lanes<int16_t>, 2>;

/// Where a macroblock lies in Y, Cb and Cr. The row above it, the column on its left and four luma samples above on its
/// right hold what the decoder predicts from, also at the edges of the picture.
struct Place {
  std::array<uint8_t*, 3> planes;
  ptrdiff_t stride;
  bool hasAbove;
  bool hasLeft;
};

}  // namespace vp8

struct Vp8Kernels {
  /// Tries every prediction on the first `count` lanes, and keeps the one whose error and bits cost least.
  void (*solve)(const vp8::Problems& problems, const vp8::ModeCosts& modeCosts, int count, vp8::Solutions& solutions);
  /// Decodes one macroblock, short of the loop filter. `levels` is null if all are 0, and is left so. The luma means
  /// must have been put in their blocks.
  void (*reconstruct)(const vp8::Prediction& prediction, vp8::BlockLevels* levels, const vp8::BlockSteps& steps,
                      const vp8::Place& place);
};
PIXMILL_DECLARE_KERNELS(Vp8Kernels);

}  // namespace pixmill
