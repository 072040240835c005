#include "formats/png/deflate/decode_table.h"

#include <algorithm>

namespace pixmill::png {
namespace {

constexpr DecodeEntry kUnused{DecodeEntry::kInvalid | kLongestCode};

DecodeEntry entryFor(Alphabet alphabet, uint32_t symbol, uint32_t length) {
  if (alphabet == Alphabet::Header || (alphabet == Alphabet::Main && symbol < kEndOfBlock)) {
    return {symbol << 16 | DecodeEntry::kLiterals | 1 << 8 | length};
  }
  if (alphabet == Alphabet::Main && symbol == kEndOfBlock) return {DecodeEntry::kBlockEnd | length};
  if (symbol >= (alphabet == Alphabet::Main ? kMainSymbols : kDistanceSymbols)) return {DecodeEntry::kInvalid | length};
  const SymbolRange range =
      alphabet == Alphabet::Main ? lengthRange(symbol - kFirstLengthSymbol) : distanceRange(symbol);
  return {range.base << 16 | length << 8 | (length + range.extraBits)};
}

/// The symbols of a code, by length.
class SortedSymbols {
 public:
  explicit SortedSymbols(std::span<const uint8_t> lengths) {
    for (const uint8_t length : lengths) starts_[length + 1]++;
    for (size_t length = 1; length < starts_.size(); length++) starts_[length] += starts_[length - 1];
    auto next = starts_;
    for (size_t symbol = 0; symbol < lengths.size(); symbol++) {
      symbols_[next[lengths[symbol]]++] = static_cast<uint16_t>(symbol);
    }
  }

  /// In rising order.
  std::span<const uint16_t> ofLength(size_t length) const {
    return {symbols_.data() + starts_[length], symbols_.data() + starts_[length + 1]};
  }

 private:
  std::array<uint16_t, kLongestCode + 2> starts_{};
  std::array<uint16_t, kMostSymbols> symbols_{};
};

/// Filtered rows are mostly short literals, so any two that take `length` bits together get one entry.
void addPairs(const SortedSymbols& sorted, const uint16_t* codes, uint32_t length, DecodeEntry* entries) {
  for (uint32_t firstLength = 1; firstLength < length; firstLength++) {
    for (const uint32_t first : sorted.ofLength(firstLength)) {
      if (first >= kEndOfBlock) break;
      for (const uint32_t second : sorted.ofLength(length - firstLength)) {
        if (second >= kEndOfBlock) break;
        entries[codes[first] | codes[second] << firstLength] = {second << 24 | first << 16 | DecodeEntry::kLiterals |
                                                                2 << 8 | length};
      }
    }
  }
}

}  // namespace

template <Alphabet kAlphabet>
bool DecodeTable<kAlphabet>::build(std::span<const uint8_t> lengths) {
  std::array<uint16_t, kMostSymbols> codes{};
  if (!assignCodes(lengths, codes.data())) return false;
  const SortedSymbols sorted(lengths);

  // The table for codes of one more bit is this one twice over, plus those codes.
  entries_[0] = kUnused;
  uint32_t size = 1;
  for (uint32_t length = 1; length <= kBits; length++, size *= 2) {
    std::copy_n(entries_.data(), size, entries_.data() + size);
    for (const uint16_t symbol : sorted.ofLength(length)) entries_[codes[symbol]] = entryFor(kAlphabet, symbol, length);
    if (kAlphabet == Alphabet::Main) addPairs(sorted, codes.data(), length, entries_.data());
  }

  for (uint32_t length = kBits + 1; length <= kLongestCode && kMostLinks > 0; length++) {
    for (const uint16_t symbol : sorted.ofLength(length)) {
      DecodeEntry& link = entries_[codes[symbol] & ((1U << kBits) - 1)];
      if (!link.is(DecodeEntry::kLink)) {
        link = {size << 16 | DecodeEntry::kLink};
        std::fill_n(entries_.data() + size, kLinkedSize, kUnused);
        size += kLinkedSize;
      }
      for (uint32_t i = codes[symbol] >> kBits; i < kLinkedSize; i += 1U << (length - kBits)) {
        entries_[link.value() + i] = entryFor(kAlphabet, symbol, length);
      }
    }
  }
  return true;
}

template class DecodeTable<Alphabet::Header>;
template class DecodeTable<Alphabet::Main>;
template class DecodeTable<Alphabet::Distance>;

}  // namespace pixmill::png
