#pragma once

#include <array>
#include <cstdint>

#include "core/bytes.h"

namespace pixmill {

/// GIF's kind of LZW, fed in pieces.
class GifLzw {
 public:
  /// Starts on a frame of `pixelCount` indices. Whatever follows them is ignored.
  void reset(int rootBits, int64_t pixelCount);
  /// Appends the indices that these bytes complete.
  void decode(ByteSpan bytes, Buffer& indices);
  /// Whether the bytes so far stop in mid-stream: after some pixels, but before the last one and any end code.
  bool isBrokenOff() const { return pixelsLeft_ > 0 && previous_ != kNone; }

 private:
  static constexpr int kMostBits = 12;
  static constexpr int kNone = -1;

  /// A string, as another string and one more index.
  struct Entry {
    uint16_t prefix;
    uint16_t length;
    uint8_t first;
    uint8_t last;
  };

  void clearTable();
  void expand(int code, Buffer& indices);

  std::array<Entry, 1 << kMostBits> table_{};
  int rootBits_ = 0;
  int codeBits_ = 0;
  int nextCode_ = 0;
  int previous_ = kNone;
  uint32_t bits_ = 0;
  int bitCount_ = 0;
  int64_t pixelsLeft_ = 0;
};

}  // namespace pixmill
