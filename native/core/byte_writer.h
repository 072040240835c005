#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "core/bytes.h"

namespace pixmill {

/// Builds a binary structure in memory.
class ByteWriter {
 public:
  explicit ByteWriter(std::endian order = std::endian::big) : order_(order) {}

  size_t size() const { return buffer_.size(); }
  ByteSpan span() const { return buffer_.span(); }
  Buffer take() { return std::move(buffer_); }

  void bytes(ByteSpan bytes) { buffer_.append(bytes); }
  void text(std::string_view text) { bytes(bytesOf(text)); }
  void zeros(size_t count) {
    buffer_.resize(size() + count);
    std::memset(buffer_.data() + size() - count, 0, count);
  }

  void u8(uint64_t value) { number(value, 1); }
  void u16(uint64_t value) { number(value, 2); }
  void u32(uint64_t value) { number(value, 4); }
  void u64(uint64_t value) { number(value, 8); }
  void f32(float value) { u32(std::bit_cast<uint32_t>(value)); }

  /// Overwrites `length` bytes written earlier, for a size or offset that is known only now.
  void patch(size_t position, uint64_t value, size_t length) {
    for (size_t i = 0; i < length; i++) {
      buffer_.data()[position + (order_ == std::endian::big ? length - 1 - i : i)] =
          static_cast<uint8_t>(value >> 8 * i);
    }
  }

 private:
  void number(uint64_t value, size_t length) {
    buffer_.resize(size() + length);
    patch(size() - length, value, length);
  }

  Buffer buffer_;
  std::endian order_;
};

}  // namespace pixmill
