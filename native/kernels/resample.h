#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/simd.h"

namespace pixmill {

/// A sample between the passes of a resize: the 8-bit value times 64, which leaves room for a filter's overshoot.
using FineSample = int16_t;
inline constexpr int kFineBits = 6;
inline constexpr int kFineWhite = 255 << kFineBits;
/// The weights of one output sample add up to 1 << kWeightBits.
inline constexpr int kWeightBits = 14;
inline constexpr int kDetailBits = 15 - kFineBits;
/// The horizontal pass works on this many rows at once, each in a lane of its own.
inline constexpr int kBandRows = 16;

/// The weights of one output row: `count` is even, and `rows` are all readable even where the weight is 0.
struct RowTaps {
  const void* const* rows;
  const int16_t* weights;
  int count;
};

/// The weights of all output columns, `count` each, which is even. Each of `firsts` is even, and they never fall.
/// Both arrays go on to a multiple of 64 columns.
struct ColumnTaps {
  const int32_t* firsts;
  const int16_t* weights;
  int count;
  int width;
};

/// kBandRows rows, `stride` samples apart, of which the first `rows` matter.
struct Band {
  const FineSample* samples;
  size_t stride;
  int rows;
  /// Aligned to 64 bytes, and as large as the band.
  void* scratch;
};

/// The two passes of a resize, and alpha weighting around them. All rows are read and written in whole vectors, up to
/// the next multiple of 64 samples.
struct ResampleKernels {
  /// Clips overshoot, as libvips does between its passes.
  void (*filterByteRows)(const RowTaps& taps, int width, FineSample* out);
  /// Keeps overshoot, since colour and alpha must overshoot together.
  void (*filterFineRows)(const RowTaps& taps, int width, FineSample* out);
  void (*filterColumnsToBytes)(const Band& band, const ColumnTaps& taps, uint8_t* out, size_t outStride);
  void (*filterColumnsToFine)(const Band& band, const ColumnTaps& taps, FineSample* out, size_t outStride);
  /// `planes` are `count` rows, of which the last is alpha.
  void (*premultiply)(const uint8_t* const* planes, int count, int width, FineSample* const* out);
  /// Just inside a hard edge, alpha overshoots opaque. This divides by the whole value: the clipped one leaves a rim.
  void (*unpremultiply)(const FineSample* const* planes, int count, int width, uint8_t* const* out);
  /// Adds `amount` (in `kDetailBits`) of a row's difference from its blurred copy. An amount of -1 gives that copy.
  void (*addDetail)(const uint8_t* row, const FineSample* blurred, int16_t amount, int width, uint8_t* out);
};
PIXMILL_DECLARE_KERNELS(ResampleKernels);

/// Below this alpha, colour is rounded to the few values that can show. The rest is noise that no encoder can compress.
inline constexpr int kFaintAlpha = 16;

/// Times this, the high half of colour times alpha is a FineSample.
inline constexpr int kPremultiplyFactor = 16449;

}  // namespace pixmill
