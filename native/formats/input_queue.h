#pragma once

#include <cstdint>

#include "core/bytes.h"

namespace pixmill {

/// The bytes that a decoder has been given and has not used yet. Spans into it last until the next `append`.
class InputQueue {
 public:
  void append(ByteSpan bytes);
  void end() { ended_ = true; }
  bool ended() const { return ended_; }

  ByteSpan pending() const { return buffer_.span().subspan(start_); }
  /// Where `pending` starts in the whole input.
  uint64_t position() const { return position_; }
  /// Whether `count` bytes are pending, and any skip is over. Throws `truncated` when they can no longer come.
  bool has(uint64_t count) const;
  /// Consumes bytes that `has` vouched for.
  ByteSpan take(size_t count);
  /// Consumes bytes, even those that have yet to come.
  void skip(uint64_t count);

 private:
  Buffer buffer_;
  size_t start_ = 0;
  uint64_t position_ = 0;
  uint64_t owed_ = 0;
  bool ended_ = false;
};

}  // namespace pixmill
