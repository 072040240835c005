#include "kernels/jpeg_idct.h"

#include <cstring>

#include "kernels/simd_target.h"

PIXMILL_SIMD_BEGIN

using namespace jpeg;

// Every 128 bits of a vector belong to one block.
constexpr hn::ScalableTag<int16_t> d16;
constexpr hn::Repartition<int32_t, decltype(d16)> d32;
constexpr hn::Repartition<uint64_t, decltype(d16)> d64;
constexpr hn::Repartition<int8_t, decltype(d16)> di8;
constexpr hn::Repartition<uint8_t, decltype(d16)> d8;
constexpr int kBlocks = hn::MaxLanes(d16) / kBlockSide;
using Shorts = hn::Vec<decltype(d16)>;
using Ints = hn::Vec<decltype(d32)>;
using Bytes = hn::Vec<decltype(d8)>;

/// Four lines of each block: per line, one pair of frequencies in each vector.
struct Pairs {
  Shorts zeroAndFour, twoAndSix, oneAndThree, fiveAndSeven;
};

template <int side, int sample, int pair>
HWY_INLINE Ints weighted(Shorts pairs) {
  constexpr int kFirst = InverseDct<side>::kWeights[sample][pair * 2];
  constexpr auto kSecond = static_cast<uint32_t>(InverseDct<side>::kWeights[sample][pair * 2 + 1]);
  if constexpr (kFirst > INT16_MAX) return hn::ShiftRight<1>(hn::ShiftLeft<16>(hn::BitCast(d32, pairs)));
  const auto both = static_cast<int32_t>(kSecond << 16 | (kFirst & 0xffff));
  return hn::WidenMulPairwiseAdd(d32, pairs, hn::BitCast(d16, hn::Set(d32, both)));
}

template <int side, int shift, int sample>
HWY_INLINE void finishSample(const Pairs& in, Ints even, Ints* out) {
  const Ints odd = hn::Add(weighted<side, sample, 2>(in.oneAndThree), weighted<side, sample, 3>(in.fiveAndSeven));
  out[sample] = hn::ShiftRight<shift>(hn::Add(even, odd));
  out[side - 1 - sample] = hn::ShiftRight<shift>(hn::Sub(even, odd));
}

/// A sample and its mirror within the first half share their even products.
template <int side, int shift, int sample>
HWY_INLINE void transformSamples(const Pairs& in, Ints* out) {
  const Ints level = hn::Add(weighted<side, sample, 0>(in.zeroAndFour), hn::Set(d32, 1 << (shift - 1)));
  if constexpr (side == 2) {
    finishSample<side, shift, 0>(in, level, out);
  } else {
    const Ints wave = weighted<side, sample, 1>(in.twoAndSix);
    finishSample<side, shift, sample>(in, hn::Add(level, wave), out);
    finishSample<side, shift, side / 2 - 1 - sample>(in, hn::Sub(level, wave), out);
  }
}

template <int side, int shift>
HWY_INLINE void transformLines(const Pairs& in, Ints* out) {
  transformSamples<side, shift, 0>(in, out);
  if constexpr (side == 8) transformSamples<side, shift, 1>(in, out);
}

/// On these targets ReorderDemote2To packs within each 128 bits.
HWY_INLINE Shorts packed(Ints low, Ints high) { return hn::ReorderDemote2To(d16, low, high); }

HWY_INLINE Shorts takeSlice(int16_t* blocks, const int16_t* quant, int slice) {
  const Shorts values = hn::Load(d16, blocks + slice * 32);
  hn::Store(hn::Zero(d16), d16, blocks + slice * 32);
  return hn::Mul(values, hn::Load(d16, quant + slice * 32));
}

/// Gives `side` rows, each with its frequencies in paired order.
template <int side>
HWY_INLINE void transformColumns(int16_t* blocks, const int16_t* quant, Shorts* rows) {
  Ints halves[2][side];
  HWY_UNROLL(2)
  for (int half = 0; half < 2; half++) {
    const Pairs in{takeSlice(blocks, quant, half), takeSlice(blocks, quant, 2 + half),
                   takeSlice(blocks, quant, 4 + half), takeSlice(blocks, quant, 6 + half)};
    transformLines<side, InverseDct<side>::kColumnShift>(in, halves[half]);
  }
  HWY_UNROLL(8)
  for (int y = 0; y < side; y++) rows[y] = packed(halves[0][y], halves[1][y]);
}

template <class Tag, class Vector>
HWY_INLINE Vector lower(Tag tag, Vector a, Vector b) {
  return hn::BitCast(hn::DFromV<Vector>(), hn::InterleaveLower(tag, hn::BitCast(tag, a), hn::BitCast(tag, b)));
}

template <class Tag, class Vector>
HWY_INLINE Vector upper(Tag tag, Vector a, Vector b) {
  return hn::BitCast(hn::DFromV<Vector>(), hn::InterleaveUpper(tag, hn::BitCast(tag, a), hn::BitCast(tag, b)));
}

/// Gives `side` columns of the four `rows`.
template <int side>
HWY_INLINE void transformRows(const Shorts* rows, Ints* columns) {
  const Shorts evenTop = lower(d32, rows[0], rows[1]);
  const Shorts evenBottom = lower(d32, rows[2], rows[3]);
  const Shorts oddTop = upper(d32, rows[0], rows[1]);
  const Shorts oddBottom = upper(d32, rows[2], rows[3]);
  const Pairs in{lower(d64, evenTop, evenBottom), upper(d64, evenTop, evenBottom), lower(d64, oddTop, oddBottom),
                 upper(d64, oddTop, oddBottom)};
  transformLines<side, InverseDct<side>::kRowShift>(in, columns);
}

/// Four columns of four rows as samples, row by row.
HWY_INLINE Bytes samplesOf(const Ints* columns) {
  const auto centred = hn::ReorderDemote2To(di8, packed(columns[0], columns[1]), packed(columns[2], columns[3]));
  const Bytes byRow = hn::Dup128VecFromValues(d8, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
  return hn::TableLookupBytes(hn::Xor(hn::BitCast(d8, centred), hn::Set(d8, 128)), byRow);
}

/// Each block holds a `Piece` of each of `rowCount` rows, in its first bytes.
template <class Piece, int rowCount>
HWY_INLINE void storeRows(Bytes blocks, uint8_t* samples, size_t stride) {
  constexpr hn::Repartition<Piece, decltype(d8)> tag;
  constexpr int kPerBlock = 16 / sizeof(Piece);
  static constexpr auto kOrder = [] {
    std::array<Piece, kPerBlock * kBlocks> order{};
    for (int i = 0; i < kPerBlock * kBlocks; i++) order[i] = i % kBlocks * kPerBlock + i / kBlocks;
    return order;
  }();
  auto pieces = hn::BitCast(tag, blocks);
  if constexpr (kBlocks > 1) pieces = hn::TableLookupLanes(pieces, hn::SetTableIndices(tag, kOrder.data()));
  alignas(64) std::array<Piece, kPerBlock * kBlocks> rows;
  hn::Store(pieces, tag, rows.data());
  HWY_UNROLL(4)
  for (int y = 0; y < rowCount; y++) std::memcpy(samples + y * stride, &rows[y * kBlocks], kBlocks * sizeof(Piece));
}

/// Each block holds two samples of the upper and of the lower row, and then the same of the block one run later.
HWY_INLINE void storePairs(Bytes blocks, uint8_t* samples, size_t stride) {
  constexpr hn::Repartition<uint16_t, decltype(d8)> tag;
  static constexpr auto kOrder = [] {
    std::array<uint16_t, 8 * kBlocks> order{};
    for (int i = 0; i < 4 * kBlocks; i++) order[i] = i % kBlocks * 8 + i / kBlocks % 2 * 2 + i / (2 * kBlocks);
    return order;
  }();
  alignas(64) std::array<uint16_t, 8 * kBlocks> rows;
  hn::Store(hn::TableLookupLanes(hn::BitCast(tag, blocks), hn::SetTableIndices(tag, kOrder.data())), tag, rows.data());
  std::memcpy(samples, rows.data(), 4 * kBlocks);
  std::memcpy(samples + stride, rows.data() + 2 * kBlocks, 4 * kBlocks);
}

HWY_INLINE int16_t* blocksAt(int16_t* coefficients, size_t block) {
  return coefficients + block / kGroupBlocks * kGroupArea + block % kGroupBlocks * kBlockSide;
}

void to8x8(int16_t* coefficients, int count, const int16_t* quant, uint8_t* samples, size_t stride) {
  for (int block = 0; block < count; block += kBlocks) {
    Shorts rows[8];
    transformColumns<8>(blocksAt(coefficients, block), quant, rows);
    HWY_UNROLL(2)
    for (int y = 0; y < 8; y += 4) {
      Ints columns[8];
      transformRows<8>(rows + y, columns);
      const Bytes left = samplesOf(columns);
      const Bytes right = samplesOf(columns + 4);
      storeRows<uint64_t, 2>(lower(d32, left, right), samples + y * stride + block * 8, stride);
      storeRows<uint64_t, 2>(upper(d32, left, right), samples + (y + 2) * stride + block * 8, stride);
    }
  }
}

void to4x4(int16_t* coefficients, int count, const int16_t* quant, uint8_t* samples, size_t stride) {
  for (int block = 0; block < count; block += kBlocks) {
    Shorts rows[4];
    Ints columns[4];
    transformColumns<4>(blocksAt(coefficients, block), quant, rows);
    transformRows<4>(rows, columns);
    storeRows<uint32_t, 4>(samplesOf(columns), samples + block * 4, stride);
  }
}

/// Two runs of blocks at a time, whose two rows each fill the four that a row pass takes.
void to2x2(int16_t* coefficients, int count, const int16_t* quant, uint8_t* samples, size_t stride) {
  for (int block = 0; block < count; block += 2 * kBlocks) {
    Shorts rows[4];
    Ints columns[4];
    transformColumns<2>(blocksAt(coefficients, block), quant, rows);
    rows[2] = rows[3] = hn::Zero(d16);
    if (block + kBlocks < count) transformColumns<2>(blocksAt(coefficients, block + kBlocks), quant, rows + 2);
    transformRows<2>(rows, columns);
    const Shorts both = packed(lower(d32, columns[0], columns[1]), upper(d32, columns[0], columns[1]));
    const Bytes bytes = hn::Xor(hn::BitCast(d8, hn::ReorderDemote2To(di8, both, both)), hn::Set(d8, 128));
    storePairs(bytes, samples + block * 2, stride);
  }
}

void to1x1(int16_t* coefficients, int count, const int16_t* quant, uint8_t* samples, size_t /*stride*/) {
  constexpr hn::Rebind<uint8_t, decltype(d16)> narrow;
  for (int block = 0; block < count; block += hn::MaxLanes(d16)) {
    const Shorts eighths = hn::Mul(hn::Load(d16, coefficients + block), hn::Set(d16, quant[0]));
    hn::Store(hn::Zero(d16), d16, coefficients + block);
    const Shorts values = hn::ShiftRight<3>(hn::SaturatedAdd(eighths, hn::Set(d16, 128 * 8 + 4)));
    hn::StoreU(hn::DemoteTo(narrow, values), narrow, samples + block);
  }
}

void peaks(const int16_t* group, const int16_t* quant, int16_t* byBlock) {
  for (int block = 0; block < kGroupBlocks; block += kBlocks) {
    Shorts most = hn::Zero(d16);
    for (int at = block * kBlockSide; at < kGroupArea; at += kGroupBlocks * kBlockSide) {
      most = hn::Max(most, hn::Abs(hn::Mul(hn::Load(d16, group + at), hn::Load(d16, quant + at))));
    }
    most = hn::Max(most, hn::Reverse8(d16, most));
    most = hn::Max(most, hn::Reverse4(d16, most));
    most = hn::Max(most, hn::Reverse2(d16, most));
    alignas(64) std::array<int16_t, hn::MaxLanes(d16)> lanes;
    hn::Store(most, d16, lanes.data());
    for (int index = 0; index < kBlocks; index++) byBlock[block + index] = lanes[index * kBlockSide];
  }
}

PIXMILL_SIMD_END(JpegIdctKernels, .to8x8 = to8x8, .to4x4 = to4x4, .to2x2 = to2x2, .to1x1 = to1x1, .peaks = peaks)
