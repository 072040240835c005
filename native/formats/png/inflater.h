#pragma once

#include <memory>

#include "core/bytes.h"

struct z_stream_s;

namespace pixmill::png {

/// Unpacks a zlib stream that arrives in pieces.
class Inflater {
 public:
  Inflater();
  ~Inflater();
  void feed(ByteSpan bytes);
  /// The next `count` bytes, or as many as the input gives so far. `Buffer::kSlack` more are readable.
  ByteSpan peek(size_t count);
  void skip(size_t count) { taken_ += count; }
  /// True once the stream has ended and its checksum holds.
  bool isFinished() const { return finished_; }

 private:
  std::unique_ptr<z_stream_s> stream_;
  Buffer input_, output_;
  size_t used_ = 0, taken_ = 0;
  bool finished_ = false;
};

}  // namespace pixmill::png
