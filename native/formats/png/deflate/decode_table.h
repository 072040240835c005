#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "formats/png/deflate/alphabet.h"

namespace pixmill::png {

/// What the next bits of a stream mean.
struct DecodeEntry {
  static constexpr uint32_t kLiterals = 1 << 15;
  static constexpr uint32_t kLink = 1 << 14;
  static constexpr uint32_t kBlockEnd = 1 << 13;
  static constexpr uint32_t kInvalid = 1 << 12;

  uint32_t word;

  bool is(uint32_t kinds) const { return (word & kinds) != 0; }
  /// How many bits it takes, extra bits included.
  uint32_t bits() const { return word & 63; }
  /// How many literals it holds, or else how many of its bits are the code.
  uint32_t count() const { return word >> 8 & 15; }
  /// One or two literals, the base of a length or distance, or where a link leads.
  uint32_t value() const { return word >> 16; }
  /// The length or distance that `stream` begins with.
  size_t numberIn(uint64_t stream) const { return value() + ((stream & ((uint64_t{1} << bits()) - 1)) >> count()); }
};

enum class Alphabet { Header, Main, Distance };

/// Looks a Huffman code up by its first bits; a longer one links to a second table.
template <Alphabet kAlphabet>
class DecodeTable {
 public:
  /// False when the lengths are no prefix code. Codes that they leave unused become invalid entries.
  bool build(std::span<const uint8_t> lengths);

  DecodeEntry first(uint64_t stream) const { return entries_[stream & ((1U << kBits) - 1)]; }
  DecodeEntry follow(DecodeEntry link, uint64_t stream) const {
    return entries_[link.value() + (stream >> kBits & (kLinkedSize - 1))];
  }
  DecodeEntry find(uint64_t stream) const {
    const DecodeEntry entry = first(stream);
    return entry.is(DecodeEntry::kLink) ? follow(entry, stream) : entry;
  }

 private:
  static constexpr uint32_t kBits = kAlphabet == Alphabet::Main ? 11 : kAlphabet == Alphabet::Distance ? 9 : 7;
  static constexpr uint32_t kLinkedSize = 1U << (kLongestCode - kBits);
  /// Canonical codes are consecutive, so every linked table but the last serves at least two symbols.
  static constexpr uint32_t kMostLinks = kAlphabet == Alphabet::Main ? 145 : kAlphabet == Alphabet::Distance ? 17 : 0;

  std::array<DecodeEntry, (1U << kBits) + kMostLinks * kLinkedSize> entries_;
};

}  // namespace pixmill::png
