#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <vector>

#include "formats/webp/vp8_tables.h"

namespace pixmill::webp {

/// The bits that a decision takes, given the chance of a 0 in 256ths.
inline double bitsFor(bool bit, int probability) { return 8 - std::log2(bit ? 256 - probability : probability); }

/// The chance of a 0 that suits these counts best.
inline uint8_t probabilityFor(uint64_t zeros, uint64_t ones) {
  return static_cast<uint8_t>(zeros + ones == 0 ? 128 : 1 + zeros * 254 / (zeros + ones));
}

/// VP8's binary arithmetic coder (RFC 6386, section 7).
class BoolWriter {
 public:
  /// Gives `bit` back, so that a tree can be written as it is walked.
  bool put(bool bit, uint32_t probability) {
    const uint32_t lastZero = last_ * probability >> 8;
    const uint32_t ifSet = 0U - static_cast<uint32_t>(bit);
    const uint32_t last = (lastZero ^ ifSet) + (last_ & ifSet);
    const int shift = kNormalisation.shifts[last];
    last_ = kNormalisation.lasts[last];
    low_ = (low_ + ((lastZero + 1) & ifSet)) << shift;
    pending_ += shift;
    if (pending_ >= 32) emitWord();
    return bit;
  }

  bool flag(bool bit) { return put(bit, 128); }
  void number(int value, int bits) {
    while (bits-- > 0) flag(((value >> bits) & 1) != 0);
  }
  /// A flag, and unless the value is 0 its magnitude and its sign.
  void optionalSigned(int value, int bits) {
    if (!flag(value != 0)) return;
    number(std::abs(value), bits);
    flag(value < 0);
  }

  std::vector<uint8_t> finish() {
    // Decoders read a little ahead, and take running out for damage.
    const size_t length = bytes_->size() + pending_ / 8 + 3;
    for (int word = 0; word < 2; word++) {
      low_ <<= 32 - pending_;
      pending_ = 32;
      emitWord();
    }
    bytes_->resize(length);
    return std::move(*bytes_);
  }

 private:
  void emitWord() {
    pending_ -= 32;
    const uint64_t word = low_ >> (pending_ + 8);
    low_ -= word << (pending_ + 8);
    append(word, *bytes_);
  }

  static void append(uint64_t word, std::vector<uint8_t>& bytes) {
    if (word >> 32 != 0) {
      for (size_t i = bytes.size(); i > 0 && ++bytes[i - 1] == 0;) i--;
    }
    for (int shift = 24; shift >= 0; shift -= 8) bytes.push_back(static_cast<uint8_t>(word >> shift));
  }

  /// The start of the interval: 8 bits, `pending_` more that are not written yet, and a carry.
  uint64_t low_ = 0;
  /// One less than the range.
  uint32_t last_ = 254;
  int pending_ = 0;
  /// Apart from the rest, which a compiler can then keep in registers.
  std::unique_ptr<std::vector<uint8_t>> bytes_ = std::make_unique<std::vector<uint8_t>>();
};

}  // namespace pixmill::webp
