#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "core/bytes.h"

namespace pixmill::webp {

/// VP8's binary arithmetic decoder (RFC 6386, section 7). A `refill` lasts for six decisions, and has no branch.
class BoolReader {
 public:
  BoolReader() = default;
  /// Eight bytes after them are readable.
  explicit BoolReader(ByteSpan bytes) : bytes_(bytes) {}

  void refill() {
    const uint8_t* const at = bytes_.data() + std::min(position_, bytes_.size());
    const uint64_t word = uint64_t{at[0]} << 56 | uint64_t{at[1]} << 48 | uint64_t{at[2]} << 40 |
                          uint64_t{at[3]} << 32 | uint64_t{at[4]} << 24 | uint64_t{at[5]} << 16 | uint64_t{at[6]} << 8 |
                          at[7];
    value_ |= word >> count_;
    position_ += (63 - count_) >> 3;
    count_ |= 56;
  }

  /// For a decision that the caller branches on.
  bool get(uint32_t probability) {
    const uint64_t split = splitAt(probability);
    if (value_ < split) {
      normalise(split);
      return false;
    }
    value_ -= split;
    normalise(range_ - split);
    return true;
  }

  /// For one that it only computes with.
  uint32_t bit(uint32_t probability) {
    const uint64_t split = splitAt(probability);
    const uint64_t ifSet = uint64_t{0} - static_cast<uint64_t>(value_ >= split);
    value_ -= split & ifSet;
    normalise(split + ((range_ - 2 * split) & ifSet));
    return static_cast<uint32_t>(ifSet & 1);
  }

  // These refill by themselves.
  bool flag(uint32_t probability = 128) {
    refill();
    return get(probability);
  }
  int number(int bits) {
    int value = 0;
    while (bits-- > 0) value = value * 2 + (flag() ? 1 : 0);
    return value;
  }
  /// A flag, and if it is set a magnitude and a sign.
  int optionalSigned(int bits) {
    const int magnitude = flag() ? number(bits) : -1;
    return magnitude < 0 ? 0 : flag() ? -magnitude : magnitude;
  }

  bool hasRunOut() const { return position_ * 8 - count_ > bytes_.size() * 8; }

 private:
  static constexpr uint64_t kUnit = uint64_t{1} << 56;

  uint64_t splitAt(uint32_t probability) const {
    return (((range_ - kUnit) >> 8) * probability & ~(kUnit - 1)) + kUnit;
  }

  void normalise(uint64_t range) {
    const int shift = std::countl_zero(range | 1);
    range_ = range << shift;
    value_ <<= shift;
    count_ -= shift;
  }

  ByteSpan bytes_;
  size_t position_ = 0;
  // Both are held in the highest byte, and the value has `count_` bits in all.
  uint64_t range_ = 255 * kUnit;
  uint64_t value_ = 0;
  unsigned count_ = 0;
};

}  // namespace pixmill::webp
