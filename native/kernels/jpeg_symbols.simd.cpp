#include "kernels/jpeg_symbols.h"

#include <algorithm>

#include "kernels/simd_target.h"

PIXMILL_SIMD_BEGIN

using namespace jpeg;

constexpr hn::ScalableTag<int16_t> d;
constexpr hn::RebindToUnsigned<decltype(d)> du;
constexpr int kWidth = hn::MaxLanes(d);
constexpr size_t kBlocksPerPass = 32;
constexpr uint64_t kLastPosition = uint64_t{1} << (kBlockArea - 1);

HWY_INLINE uint64_t nonZeroPositions(const int16_t* block) {
  constexpr hn::Repartition<int8_t, decltype(d)> d8;
  uint64_t zeros = 0;
  HWY_UNROLL(4)
  for (int i = 0; i < kBlockArea; i += 2 * kWidth) {
    const auto narrow = hn::OrderedDemote2To(d8, hn::Load(d, block + i), hn::Load(d, block + i + kWidth));
    zeros |= hn::BitsFromMask(d8, hn::Eq(narrow, hn::Zero(d8))) << i;
  }
  return ~zeros;
}

/// The positions that get a symbol. Every sixteenth zero in a row before a value is one, and so is the last position,
/// where a zero stands for the end of the block.
HWY_INLINE uint64_t codedPositions(const int16_t* block) {
  uint64_t coded = nonZeroPositions(block) | 1;
  while (true) {
    uint64_t runs = ~coded;
    HWY_UNROLL(4)
    for (int length = 1; length < 16; length *= 2) runs &= runs >> length;
    const uint64_t firstRun = runs & (0 - runs);
    if (HWY_LIKELY(firstRun - 1 >= coded)) return coded | kLastPosition;
    coded |= firstRun << 15;
  }
}

/// Appends the values at `coded`, and their positions plus `table`.
HWY_INLINE void gather(const int16_t* block, uint64_t coded, int16_t table, int16_t* positions, int16_t* values) {
#if HWY_TARGET == HWY_AVX3_DL
  HWY_UNROLL(2)
  for (int i = 0; i < kBlockArea; i += kWidth) {
    const hn::Mask<decltype(d)> keep{static_cast<__mmask32>(coded >> i)};
    hn::StoreU(hn::Compress(hn::Load(d, block + i), keep), d, values);
    hn::StoreU(hn::Compress(hn::Iota(d, i), keep) + hn::Set(d, table), d, positions);
    values += hn::CountTrue(d, keep);
    positions += hn::CountTrue(d, keep);
  }
#else
  // Eight at a time, needed or not: most blocks then take the same branches.
  for (; coded != 0; positions += 8, values += 8) {
    HWY_UNROLL(8)
    for (int i = 0; i < 8; i++) {
      const size_t position = hwy::Num0BitsBelowLS1Bit_Nonzero64(coded | kLastPosition);
      positions[i] = static_cast<int16_t>(position + table);
      values[i] = block[position];
      coded &= coded - 1;
    }
  }
#endif
}

/// `positions[-1]` is readable.
HWY_INLINE void describe(const int16_t* positions, size_t count, uint16_t* symbols, uint16_t* values) {
  const auto lowBits = hn::Set(d, kBlockArea - 1);
  for (size_t i = 0; i < count; i += kWidth) {
    const auto tagged = hn::LoadU(d, positions + i);
    const auto position = tagged & lowBits;
    const auto value = hn::BitCast(d, hn::LoadU(du, values + i));
    const auto magnitude = hn::Abs(value);
    const auto size = hn::Set(d, 16) - hn::LeadingZeroCount(magnitude);
    auto allOnes = magnitude | hn::ShiftRight<1>(magnitude);
    allOnes = allOnes | hn::ShiftRight<2>(allOnes);
    allOnes = allOnes | hn::ShiftRight<4>(allOnes);
    allOnes = allOnes | hn::ShiftRight<8>(allOnes);
    hn::StoreU(hn::BitCast(du, (value + hn::BroadcastSignBit(value)) & allOnes), du, values + i);

    const auto run = hn::ShiftLeft<4>(tagged - hn::LoadU(d, positions + i - 1) - hn::Set(d, 1));
    const auto isEnd = hn::And(hn::Eq(position, lowBits), hn::Eq(value, hn::Zero(d)));
    const auto acPart = hn::IfThenZeroElse(isEnd, run) + hn::Set(d, kAcSymbols);
    const auto symbol = (tagged - position) + size + hn::IfThenZeroElse(hn::Eq(position, hn::Zero(d)), acPart);
    hn::StoreU(hn::BitCast(du, symbol), du, symbols + i);
  }
}

size_t list(const int16_t* blocks, const BlockRef* order, size_t count, uint16_t* symbols, uint16_t* values) {
  std::array<int16_t, 1 + kBlocksPerPass * kBlockArea + 32> positions{};
  size_t listed = 0;
  for (size_t first = 0; first < count; first += kBlocksPerPass) {
    size_t gathered = 0;
    for (size_t i = first; i < std::min(first + kBlocksPerPass, count); i++) {
      const int16_t* block = blocks + size_t{order[i] / 2} * kBlockArea;
      const uint64_t coded = codedPositions(block);
      gather(block, coded, static_cast<int16_t>(order[i] % 2 * kChromaSymbols), &positions[1 + gathered],
             reinterpret_cast<int16_t*>(values + listed + gathered));
      gathered += hwy::PopCount(coded);
    }
    describe(&positions[1], gathered, symbols + listed, values + listed);
    listed += gathered;
  }
  return listed;
}

// Scalar, and here for the shifts that come with the wider instruction sets. Two symbols have at most 54 bits.
uint8_t* write(const uint16_t* symbols, const uint16_t* values, size_t count, const uint32_t* codeWords,
               PendingBits& pending, uint8_t* bytes) {
  constexpr uint32_t kLengthMask = (1 << kCodeWordShift) - 1;
  uint64_t bits = pending.bits;
  uint32_t held = pending.count;
  size_t i = 0;
  for (; i + 2 <= count; i += 2) {
    const uint32_t first = codeWords[symbols[i]];
    const uint32_t second = codeWords[symbols[i + 1]];
    const uint32_t length = (first & kLengthMask) + (second & kLengthMask);
    const uint64_t both = uint64_t{first >> kCodeWordShift | values[i]} << (second & kLengthMask) |
                          (second >> kCodeWordShift | values[i + 1]);
    bits = bits << length | both;
    held += length;
    const uint64_t aligned = bits << (0 - held) % 64;
    HWY_UNROLL(8)
    for (int byte = 0; byte < 8; byte++) bytes[byte] = static_cast<uint8_t>(aligned >> (56 - 8 * byte));
    bytes += held / 8;
    held %= 8;
  }
  pending = {bits, held};
  return kernelsAt<JpegSymbolKernels>(SimdLevel::portable)
      .write(symbols + i, values + i, count - i, codeWords, pending, bytes);
}

PIXMILL_SIMD_END(JpegSymbolKernels, .list = list, .write = write)
