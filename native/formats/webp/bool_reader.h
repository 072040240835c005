#pragma once

#include <algorithm>
#include <cstdint>

#include "core/bytes.h"
#include "formats/webp/vp8_tables.h"

namespace pixmill::webp {

/// VP8's binary arithmetic decoder (RFC 6386, section 7).
class BoolReader {
 public:
  BoolReader() = default;
  /// Eight bytes after them are readable.
  explicit BoolReader(ByteSpan bytes) : end_(bytes.data() + bytes.size()), left_(std::ssize(bytes)) {}

  /// For a decision that the caller branches on.
  bool get(uint32_t probability) {
    const uint64_t lastZero = scaled(probability) >> 8;
    if (value_ >> 56 <= lastZero) {
      normalise(lastZero);
      return false;
    }
    value_ -= (lastZero + 1) << 56;
    normalise(last_ - lastZero - 1);
    return true;
  }

  /// For one that it only computes with: all ones for a 1.
  uint64_t mask(uint32_t probability) {
    const uint64_t product = scaled(probability);
    const auto ifOne = static_cast<uint64_t>(static_cast<int64_t>(product - (value_ >> 56 << 8)) >> 63);
    const uint64_t lastZero = product >> 8;
    value_ += (~lastZero << 56) & ifOne;
    normalise((lastZero ^ ifOne) + (last_ & ifOne));
    return ifOne;
  }
  uint32_t bit(uint32_t probability) { return mask(probability) & 1; }

  bool flag() { return get(128); }
  int number(int bits) {
    int value = 0;
    while (bits-- > 0) value = value * 2 + (flag() ? 1 : 0);
    return value;
  }
  /// A flag, and if it is set a magnitude and a sign.
  int optionalSigned(int bits) {
    if (!flag()) return 0;
    const int magnitude = number(bits);
    return flag() ? -magnitude : magnitude;
  }

  bool hasRunOut() const { return left_ * 8 + spare_ + 8 < 0; }

 private:
  uint64_t scaled(uint32_t probability) {
    if (spare_ < 0) [[unlikely]]
      refill();
    return last_ * probability;
  }

  void refill() {
    const uint8_t* const at = end_ - std::max<ptrdiff_t>(left_, 0);
    const uint64_t word = uint64_t{at[0]} << 56 | uint64_t{at[1]} << 48 | uint64_t{at[2]} << 40 |
                          uint64_t{at[3]} << 32 | uint64_t{at[4]} << 24 | uint64_t{at[5]} << 16 | uint64_t{at[6]} << 8 |
                          at[7];
    value_ |= (word >> 8 << 8) >> (spare_ + 8);
    left_ -= 7;
    spare_ += 56;
  }

  void normalise(uint64_t last) {
    const int shift = kNormalisation.shifts[last];
    last_ = kNormalisation.lasts[last];
    value_ <<= shift;
    spare_ -= shift;
  }

  const uint8_t* end_ = nullptr;
  /// The bytes that have not been loaded. It goes below 0.
  ptrdiff_t left_ = 0;
  /// One less than the range.
  uint64_t last_ = 254;
  /// It is held in the highest byte, with `spare_` more bits below that.
  uint64_t value_ = 0;
  int spare_ = -8;
};

}  // namespace pixmill::webp
