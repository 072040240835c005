#pragma once

#include <array>
#include <span>

#include "core/bytes.h"

namespace pixmill::webp {

struct PrefixCode {
  static constexpr size_t kMostSymbols = 288;
  std::array<uint8_t, kMostSymbols> lengths{};
  /// With the bit that is written first lowest.
  std::array<uint16_t, kMostSymbols> words{};
};

/// The bits and prefix codes of lossless WebP (RFC 9649, section 3.7).
class PrefixWriter {
 public:
  /// At most 24 bits.
  void bits(uint32_t value, int count) {
    pending_ |= uint64_t{value} << pendingBits_;
    pendingBits_ += count;
    if (pendingBits_ >= 32) flush(4);
  }
  void symbol(const PrefixCode& code, size_t symbol) { bits(code.words[symbol], code.lengths[symbol]); }

  /// Writes the code that suits symbols that occur this often.
  PrefixCode define(std::span<const uint32_t> counts);
  Buffer finish();

 private:
  void flush(int count);

  Buffer bytes_;
  uint64_t pending_ = 0;
  int pendingBits_ = 0;
};

}  // namespace pixmill::webp
