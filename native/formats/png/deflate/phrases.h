#pragma once

#include <cstdint>
#include <span>

#include "core/bytes.h"
#include "formats/png/deflate/alphabet.h"

namespace pixmill::png {

/// Some literal bytes, and then a match unless `length` is 0.
struct Phrase {
  uint16_t literals;
  uint16_t length;
  uint16_t distance;
  uint16_t distanceSymbol;
};

/// The phrases that spell some bytes, in order.
class Phrases {
 public:
  /// So that a block can end within a long stretch of literals.
  static constexpr size_t kMostLiterals = 8192;

  /// Has room for any spelling of `size` bytes.
  explicit Phrases(size_t size)
      : buffer_((size / kShortestMatch + 2) * sizeof(Phrase)), end_(reinterpret_cast<Phrase*>(buffer_.data())) {}

  std::span<const Phrase> all() const { return {reinterpret_cast<const Phrase*>(buffer_.data()), end_}; }

  /// Either count may be of any size, but `length` is 0 or at least `kShortestMatch`.
  void add(size_t literals, size_t length, size_t distance) {
    for (; literals > kMostLiterals; literals -= kMostLiterals) push(kMostLiterals, 0, 1);
    while (length > kLongestMatch) {
      const size_t part = std::min(kLongestMatch, length - kShortestMatch);
      push(literals, part, distance);
      length -= part;
      literals = 0;
    }
    push(literals, length, distance);
  }

 private:
  void push(size_t literals, size_t length, size_t distance) {
    const size_t offset = distance - 1;
    const int extraBits = static_cast<int>(std::bit_width(offset | 2)) - 2;
    *end_++ = {static_cast<uint16_t>(literals), static_cast<uint16_t>(length), static_cast<uint16_t>(distance),
               static_cast<uint16_t>((offset >> extraBits) + size_t{2} * extraBits)};
  }

  Buffer buffer_;
  Phrase* end_;
};

}  // namespace pixmill::png
