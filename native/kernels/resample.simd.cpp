#include "kernels/resample.h"

#include <algorithm>
#include <cstring>

#include "kernels/simd_target.h"

// Both passes multiply pairs of 16-bit samples by a pair of weights. The vertical pass pairs two rows. The horizontal
// pass first transposes its band, so that a vector holds two neighbouring columns of many rows: its inner loop then
// needs no shuffle, whatever the ratio.

PIXMILL_SIMD_BEGIN

constexpr hn::ScalableTag<uint8_t> d8;
constexpr hn::ScalableTag<int16_t> d16;
constexpr hn::ScalableTag<int32_t> d32;
using Bytes = hn::Vec<decltype(d8)>;
using Shorts = hn::Vec<decltype(d16)>;
using Ints = hn::Vec<decltype(d32)>;
constexpr int kLanes = hn::MaxLanes(d32);

/// NEON keeps two halves of a sum of pairs, and adds them at the end. On x86 the second is never used.
struct PairSum {
  Ints first;
  Ints second;

  HWY_INLINE void add(Shorts samples, Shorts weights) {
    first = hn::ReorderWidenMulAccumulate(d32, samples, weights, first, second);
  }
  template <int kShift>
  HWY_INLINE Ints rounded() const {
    return hn::ShiftRight<kShift>(hn::Add(hn::RearrangeToOddPlusEven(first, second), hn::Set(d32, 1 << (kShift - 1))));
  }
};

HWY_INLINE PairSum emptySum() { return {hn::Zero(d32), hn::Zero(d32)}; }

HWY_INLINE Shorts weightPair(const int16_t* weights) {
  int32_t pair = 0;
  std::memcpy(&pair, weights, sizeof pair);
  return hn::BitCast(d16, hn::Set(d32, pair));
}

template <typename Sample>
HWY_INLINE Shorts loadShorts(const void* row, int x) {
  if constexpr (sizeof(Sample) == 1) {
    return hn::PromoteTo(d16, hn::LoadU(hn::Rebind<uint8_t, decltype(d16)>(), static_cast<const uint8_t*>(row) + x));
  } else {
    return hn::LoadU(d16, static_cast<const FineSample*>(row) + x);
  }
}

/// Packs within each 128-bit block, which undoes an interleave within each block.
template <typename Sample>
HWY_INLINE Shorts fineFrom(const PairSum& low, const PairSum& high) {
  constexpr int kShift = sizeof(Sample) == 1 ? kWeightBits - kFineBits : kWeightBits;
  const Shorts packed = hn::ReorderDemote2To(d16, low.rounded<kShift>(), high.rounded<kShift>());
  return sizeof(Sample) == 1 ? hn::Clamp(packed, hn::Zero(d16), hn::Set(d16, kFineWhite)) : packed;
}

template <typename Sample>
void filterRows(const RowTaps& taps, int width, FineSample* out) {
  const auto [rows, weights, count] = taps;
  for (int x = 0; x < width; x += kLanes * 4) {
    PairSum sums[4] = {emptySum(), emptySum(), emptySum(), emptySum()};
    for (int i = 0; i < count; i += 2) {
      const Shorts pair = weightPair(weights + i);
      HWY_UNROLL(2)
      for (int half = 0; half < 2; half++) {
        const Shorts upper = loadShorts<Sample>(rows[i], x + half * kLanes * 2);
        const Shorts lower = loadShorts<Sample>(rows[i + 1], x + half * kLanes * 2);
        sums[half * 2].add(hn::InterleaveLower(d16, upper, lower), pair);
        sums[half * 2 + 1].add(hn::InterleaveUpper(d16, upper, lower), pair);
      }
    }
    hn::StoreU(fineFrom<Sample>(sums[0], sums[1]), d16, out + x);
    hn::StoreU(fineFrom<Sample>(sums[2], sums[3]), d16, out + x + kLanes * 2);
  }
}

HWY_INLINE void transposeWithinBlocks(Ints* v) {
  constexpr hn::ScalableTag<int64_t> d64;
  const auto low01 = hn::BitCast(d64, hn::InterleaveLower(d32, v[0], v[1]));
  const auto high01 = hn::BitCast(d64, hn::InterleaveUpper(d32, v[0], v[1]));
  const auto low23 = hn::BitCast(d64, hn::InterleaveLower(d32, v[2], v[3]));
  const auto high23 = hn::BitCast(d64, hn::InterleaveUpper(d32, v[2], v[3]));
  v[0] = hn::BitCast(d32, hn::InterleaveLower(d64, low01, low23));
  v[1] = hn::BitCast(d32, hn::InterleaveUpper(d64, low01, low23));
  v[2] = hn::BitCast(d32, hn::InterleaveLower(d64, high01, high23));
  v[3] = hn::BitCast(d32, hn::InterleaveUpper(d64, high01, high23));
}

/// Transposes a square of kLanes vectors.
HWY_INLINE void transpose(Ints* v) {
  HWY_UNROLL(4)
  for (int i = 0; i < kLanes; i += 4) transposeWithinBlocks(v + i);
  if constexpr (kLanes == 16) {
    HWY_UNROLL(8)
    for (int i = 0; i < 8; i++) {
      Ints* pair = v + (i & 3) + (i & 4) * 2;
      const Ints even = hn::InterleaveEvenBlocks(d32, pair[0], pair[4]);
      pair[4] = hn::InterleaveOddBlocks(d32, pair[0], pair[4]);
      pair[0] = even;
    }
  }
  if constexpr (kLanes >= 8) {
    HWY_UNROLL(8)
    for (int i = 0; i < kLanes / 2; i++) {
      const Ints lower = hn::ConcatLowerLower(d32, v[i + kLanes / 2], v[i]);
      v[i + kLanes / 2] = hn::ConcatUpperUpper(d32, v[i + kLanes / 2], v[i]);
      v[i] = lower;
    }
  }
}

/// From kLanes rows to as many vectors, each with two columns of all the rows.
HWY_INLINE void transposeTile(const FineSample* rows, size_t stride, int16_t* columns) {
  Ints tile[kLanes];
  HWY_UNROLL(16)
  for (int i = 0; i < kLanes; i++) tile[i] = hn::BitCast(d32, hn::LoadU(d16, rows + i * stride));
  transpose(tile);
  HWY_UNROLL(16)
  for (int i = 0; i < kLanes; i++) hn::Store(hn::BitCast(d16, tile[i]), d16, columns + i * kLanes * 2);
}

/// Four output columns from `x` on, which hides the latency of the multiplications.
HWY_INLINE void sumFourColumns(const int16_t* columns, const ColumnTaps& taps, int x, PairSum* sums) {
  const int count = taps.count;
  const int16_t* weights = taps.weights + static_cast<size_t>(x) * count;
  const int16_t* starts[4];
  HWY_UNROLL(4)
  for (int k = 0; k < 4; k++) {
    starts[k] = columns + static_cast<size_t>(taps.firsts[x + k]) * kLanes;
    sums[k] = emptySum();
  }
  for (ptrdiff_t i = 0; i < count; i += 2) {
    HWY_UNROLL(4)
    for (int k = 0; k < 4; k++) sums[k].add(hn::Load(d16, starts[k] + i * kLanes), weightPair(weights + k * count + i));
  }
}

/// Each lane becomes its two values side by side.
template <int kShift>
HWY_INLINE Shorts sideBySide(const PairSum& left, const PairSum& right) {
  const Ints a = left.rounded<kShift>();
  const Ints b = right.rounded<kShift>();
  return hn::ReorderDemote2To(d16, hn::InterleaveLower(d32, a, b), hn::InterleaveUpper(d32, a, b));
}

HWY_INLINE Ints fourBytesPerLane(const PairSum* sums) {
  constexpr int kShift = kWeightBits + kFineBits;
  alignas(16) constexpr uint8_t kByLane[16] = {0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15};
  const Bytes byColumn =
      hn::ReorderDemote2To(d8, hn::ReorderDemote2To(d16, sums[0].rounded<kShift>(), sums[1].rounded<kShift>()),
                           hn::ReorderDemote2To(d16, sums[2].rounded<kShift>(), sums[3].rounded<kShift>()));
  return hn::BitCast(d32, hn::TableLookupBytes(byColumn, hn::LoadDup128(d8, kByLane)));
}

template <typename Sample>
void filterLanesOfRows(const Band& band, const ColumnTaps taps, Sample* out, size_t outStride) {
  constexpr hn::ScalableTag<Sample> d;
  constexpr int kTileWidth = hn::MaxLanes(d);
  auto* columns = static_cast<int16_t*>(band.scratch);
  size_t transposed = 0;
  for (int x = 0; x < taps.width; x += kTileWidth) {
    // Just ahead of their use, so that they are still in the nearest cache.
    for (const size_t end = taps.firsts[x + kTileWidth - 1] + taps.count; transposed < end; transposed += kLanes * 2) {
      transposeTile(band.samples + transposed, band.stride, columns + transposed * kLanes);
    }
    Ints tile[kLanes];
    for (int i = 0; i < kTileWidth; i += 4) {
      PairSum sums[4];
      sumFourColumns(columns, taps, x + i, sums);
      if constexpr (sizeof(Sample) == 1) {
        tile[i / 4] = fourBytesPerLane(sums);
      } else {
        tile[i / 2] = hn::BitCast(d32, sideBySide<kWeightBits>(sums[0], sums[1]));
        tile[i / 2 + 1] = hn::BitCast(d32, sideBySide<kWeightBits>(sums[2], sums[3]));
      }
    }
    transpose(tile);
    HWY_UNROLL(16)
    for (int y = 0; y < kLanes; y++) {
      if (y < band.rows) hn::StoreU(hn::BitCast(d, tile[y]), d, out + y * outStride + x);
    }
  }
}

template <typename Sample>
void filterColumns(const Band& band, const ColumnTaps& taps, Sample* out, size_t outStride) {
  for (int y = 0; y < band.rows; y += kLanes) {
    const Band part{band.samples + y * band.stride, band.stride, band.rows - y, band.scratch};
    filterLanesOfRows(part, taps, out + y * outStride, outStride);
  }
}

void premultiply(const uint8_t* const* planes, int count, int width, FineSample* const* out) {
  constexpr hn::ScalableTag<uint16_t> du16;
  for (int x = 0; x < width; x += kLanes * 2) {
    const Shorts alpha = loadShorts<uint8_t>(planes[count - 1], x);
    for (int c = 0; c < count - 1; c++) {
      const Shorts product = hn::MulAdd(loadShorts<uint8_t>(planes[c], x), alpha, hn::Set(d16, 1));
      const auto fine = hn::MulHigh(hn::BitCast(du16, product), hn::Set(du16, kPremultiplyFactor));
      hn::StoreU(hn::BitCast(d16, fine), d16, out[c] + x);
    }
    hn::StoreU(hn::ShiftLeft<kFineBits>(alpha), d16, out[count - 1] + x);
  }
}

/// The steps from black to white that colour is rounded to.
HWY_INLINE Ints stepsFor(Ints alpha) {
  static_assert(kFaintAlpha == 16);
  const Ints twoBits = hn::Or(alpha, hn::ShiftRight<1>(alpha));
  const Ints fourBits = hn::Or(twoBits, hn::ShiftRight<2>(twoBits));
  return hn::IfThenElse(hn::Lt(alpha, hn::Set(d32, kFaintAlpha)), fourBits, hn::Set(d32, 255));
}

void unpremultiply(const FineSample* const* planes, int count, int width, uint8_t* const* out) {
  constexpr hn::ScalableTag<float> df;
  constexpr hn::Rebind<int16_t, decltype(d32)> dFine;
  constexpr hn::Rebind<uint8_t, decltype(d32)> dByte;
  constexpr int kHalf = 1 << (kFineBits - 1);
  for (int x = 0; x < width; x += kLanes) {
    const Ints alpha = hn::PromoteTo(d32, hn::LoadU(dFine, planes[count - 1] + x));
    const Ints rounded = hn::Max(hn::ShiftRight<kFineBits>(hn::Add(alpha, hn::Set(d32, kHalf))), hn::Zero(d32));
    const auto steps = hn::ConvertTo(df, stepsFor(rounded));
    const auto scale = hn::Div(steps, hn::ConvertTo(df, hn::Max(alpha, hn::Set(d32, 1))));
    const auto stepSize = hn::Div(hn::Set(df, 255), hn::Max(steps, hn::Set(df, 1)));
    for (int c = 0; c < count - 1; c++) {
      const auto weighted = hn::ConvertTo(df, hn::PromoteTo(d32, hn::LoadU(dFine, planes[c] + x)));
      const auto colour = hn::Mul(hn::Round(hn::Mul(weighted, scale)), stepSize);
      hn::StoreU(hn::DemoteTo(dByte, hn::NearestInt(colour)), dByte, out[c] + x);
    }
    hn::StoreU(hn::DemoteTo(dByte, rounded), dByte, out[count - 1] + x);
  }
}

void addDetail(const uint8_t* row, const FineSample* blurred, int16_t amount, int width, uint8_t* out) {
  constexpr hn::Rebind<uint8_t, decltype(d16)> dByte;
  for (int x = 0; x < width; x += kLanes * 2) {
    const Shorts samples = loadShorts<uint8_t>(row, x);
    const Shorts detail = hn::Sub(hn::ShiftLeft<kFineBits>(samples), hn::LoadU(d16, blurred + x));
    hn::StoreU(hn::DemoteTo(dByte, hn::Add(samples, hn::MulFixedPoint15(detail, hn::Set(d16, amount)))), dByte,
               out + x);
  }
}

PIXMILL_SIMD_END(ResampleKernels, .filterByteRows = filterRows<uint8_t>, .filterFineRows = filterRows<FineSample>,
                 .filterColumnsToBytes = filterColumns<uint8_t>, .filterColumnsToFine = filterColumns<FineSample>,
                 .premultiply = premultiply, .unpremultiply = unpremultiply, .addDetail = addDetail)
