#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>

// What reading and writing RFC 1951 have in common.

namespace pixmill::png {

constexpr size_t kHistoryBytes = 32768;
constexpr size_t kShortestMatch = 3;
constexpr size_t kLongestMatch = 258;
constexpr int kLongestCode = 15;
constexpr int kEndOfBlock = 256;
constexpr int kFirstLengthSymbol = 257;
/// Literals, the end of a block, and lengths.
constexpr uint32_t kMainSymbols = 286;
constexpr uint32_t kDistanceSymbols = 30;
/// In any one code, counting those that are never valid.
constexpr size_t kMostSymbols = 288;

/// The order in which a block's header gives the code that its other codes are written in.
constexpr std::array<uint8_t, 19> kHeaderSymbolOrder{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};

/// The numbers that one symbol stands for; extra bits pick among them.
struct SymbolRange {
  uint32_t base;
  uint32_t extraBits;
};

/// For header symbols 16 (the length before, again), 17 and 18 (zeros).
constexpr std::array<SymbolRange, 3> kRepeatRanges{{{3, 2}, {3, 3}, {11, 7}}};

/// `index` counts from the first length symbol.
constexpr SymbolRange lengthRange(uint32_t index) {
  if (index < 8) return {index + 3, 0};
  if (index == 28) return {kLongestMatch, 0};
  return {((4 + index % 4) << (index / 4 - 1)) + 3, index / 4 - 1};
}

constexpr SymbolRange distanceRange(uint32_t symbol) {
  if (symbol < 4) return {symbol + 1, 0};
  return {((2 + symbol % 2) << (symbol / 2 - 1)) + 1, symbol / 2 - 1};
}

/// The lengths of the fixed code: 288 main symbols, then 32 distances. The last two of each are never valid.
constexpr std::array<uint8_t, 320> kFixedLengths = [] {
  std::array<uint8_t, 320> lengths{};
  for (size_t i = 0; i < 320; i++) lengths[i] = i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : i < 288 ? 8 : 5;
  return lengths;
}();

/// The canonical code of each symbol, first bit lowest. False when the lengths ask for more codes than there are.
bool assignCodes(std::span<const uint8_t> lengths, uint16_t* codes);

static_assert(std::endian::native == std::endian::little);

template <typename Word>
Word load(const uint8_t* from) {
  Word word = 0;
  std::memcpy(&word, from, sizeof word);
  return word;
}

template <typename Word>
void store(uint8_t* to, Word word) {
  std::memcpy(to, &word, sizeof word);
}

/// How many bytes agree. It reads up to seven bytes past `limit`.
inline size_t commonLength(const uint8_t* a, const uint8_t* b, size_t limit) {
  for (size_t length = 0; length < limit; length += 8) {
    const uint64_t difference = load<uint64_t>(a + length) ^ load<uint64_t>(b + length);
    if (difference != 0) return std::min(limit, length + std::countr_zero(difference) / 8);
  }
  return limit;
}

}  // namespace pixmill::png
