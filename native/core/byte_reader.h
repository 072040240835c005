#pragma once

#include <bit>
#include <cstdint>
#include <string_view>

#include "core/bytes.h"
#include "core/error.h"

namespace pixmill {

/// A cursor over untrusted bytes. Reading past the end throws `truncated`.
class ByteReader {
 public:
  explicit ByteReader(ByteSpan bytes, std::endian order = std::endian::big) : bytes_(bytes), order_(order) {}

  size_t position() const { return position_; }
  size_t remaining() const { return bytes_.size() - position_; }

  void seek(uint64_t position) {
    if (position > bytes_.size()) throw truncatedError();
    position_ = static_cast<size_t>(position);
  }

  ByteSpan bytes(uint64_t length) {
    if (length > remaining()) throw truncatedError();
    const ByteSpan taken = bytes_.subspan(position_, static_cast<size_t>(length));
    position_ += taken.size();
    return taken;
  }

  void skip(uint64_t length) { bytes(length); }
  std::string_view text(uint64_t length) { return textOf(bytes(length)); }
  /// The next `length` bytes as a reader of their own.
  ByteReader section(uint64_t length) { return ByteReader(bytes(length), order_); }

  uint8_t u8() { return bytes(1)[0]; }
  uint16_t u16() { return static_cast<uint16_t>(number(2)); }
  uint32_t u32() { return static_cast<uint32_t>(number(4)); }
  uint64_t u64() { return number(8); }
  int16_t i16() { return static_cast<int16_t>(u16()); }
  int32_t i32() { return static_cast<int32_t>(u32()); }
  float f32() { return std::bit_cast<float>(u32()); }
  double f64() { return std::bit_cast<double>(u64()); }

 private:
  uint64_t number(size_t length) {
    const ByteSpan digits = bytes(length);
    uint64_t value = 0;
    for (size_t i = 0; i < length; i++) value = value << 8 | digits[order_ == std::endian::big ? i : length - 1 - i];
    return value;
  }

  ByteSpan bytes_;
  std::endian order_;
  size_t position_ = 0;
};

}  // namespace pixmill
