#pragma once

#include <cstddef>
#include <cstdint>

#include "core/bytes.h"
#include "core/geometry.h"

namespace pixmill {

/// 8-bit samples in memory: one plane of a YCbCr picture, or 1 to 4 interleaved channels.
class Plane {
 public:
  Plane() = default;
  /// Rows start on 64-byte boundaries, and a kernel may overwrite a row up to the next one.
  explicit Plane(Size size, int channels = 1)
      : size_(size),
        channels_(channels),
        stride_((static_cast<size_t>(size.width) * channels + 63) / 64 * 64),
        samples_(stride_ * size.height) {}

  Size size() const { return size_; }
  int channels() const { return channels_; }
  size_t stride() const { return stride_; }
  uint8_t* row(int y) { return samples_.data() + stride_ * y; }
  const uint8_t* row(int y) const { return samples_.data() + stride_ * y; }

 private:
  Size size_;
  int channels_ = 1;
  size_t stride_ = 0;
  Buffer samples_;
};

}  // namespace pixmill
