#include "formats/gif/lzw.h"

#include "core/error.h"

namespace pixmill {

void GifLzw::reset(int rootBits, int64_t pixelCount) {
  pixelsLeft_ = pixelCount;
  if (pixelCount == 0) return;
  if (rootBits < 1 || rootBits >= kMostBits) throw corruptError("a frame's code size is impossible");
  rootBits_ = rootBits;
  for (int code = 0; code < 1 << rootBits; code++) {
    table_[code] = {0, 1, static_cast<uint8_t>(code), static_cast<uint8_t>(code)};
  }
  bits_ = 0;
  bitCount_ = 0;
  clearTable();
}

void GifLzw::clearTable() {
  codeBits_ = rootBits_ + 1;
  nextCode_ = (1 << rootBits_) + 2;
  previous_ = kNone;
}

void GifLzw::decode(ByteSpan bytes, Buffer& indices) {
  const int clearCode = 1 << rootBits_;
  for (size_t i = 0; i < bytes.size() && pixelsLeft_ > 0; i++) {
    bits_ |= uint32_t{bytes[i]} << bitCount_;
    bitCount_ += 8;
    while (bitCount_ >= codeBits_ && pixelsLeft_ > 0) {
      const auto code = static_cast<int>(bits_ & ((1U << codeBits_) - 1));
      bits_ >>= codeBits_;
      bitCount_ -= codeBits_;
      if (code == clearCode) {
        clearTable();
      } else if (code == clearCode + 1) {
        pixelsLeft_ = 0;
      } else {
        expand(code, indices);
      }
    }
  }
}

void GifLzw::expand(int code, Buffer& indices) {
  if (code > nextCode_ || (code == nextCode_ && previous_ == kNone)) {
    throw corruptError("a frame's pixels hold a code that is not defined");
  }
  // A full table stays as it is until the encoder clears it.
  if (previous_ != kNone && nextCode_ < std::ssize(table_)) {
    const Entry& prefix = table_[previous_];
    const uint8_t last = code == nextCode_ ? prefix.first : table_[code].first;
    table_[nextCode_++] = {static_cast<uint16_t>(previous_), static_cast<uint16_t>(prefix.length + 1), prefix.first,
                           last};
  }
  if (nextCode_ >= 1 << codeBits_ && codeBits_ < kMostBits) codeBits_++;
  previous_ = code;

  const size_t length = table_[code].length;
  indices.resize(indices.size() + length);
  uint8_t* to = indices.data() + indices.size();
  for (size_t i = 0; i < length; i++, code = table_[code].prefix) *--to = table_[code].last;
  pixelsLeft_ -= static_cast<int64_t>(length);
}

}  // namespace pixmill
