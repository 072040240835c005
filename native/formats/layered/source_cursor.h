#pragma once

#include "core/byte_reader.h"
#include "core/source.h"

namespace pixmill::layered {

/// Where some bytes are in a source.
struct Extent {
  uint64_t offset = 0;
  uint64_t length = 0;
};

/// A cursor over part of a source, which reads only what is not skipped. Going past the end throws `truncated`.
class SourceCursor {
 public:
  explicit SourceCursor(const Source& source, std::endian order = std::endian::big)
      : source_(source), end_(source.size()), order_(order) {}

  uint64_t position() const { return position_; }
  uint64_t remaining() const { return end_ - position_; }

  Extent skip(uint64_t length) {
    if (length > remaining()) throw truncatedError();
    position_ += length;
    return {position_ - length, length};
  }

  SharedBytes peek(uint64_t length) {
    if (length > remaining()) throw truncatedError();
    if (position_ + length > windowStart_ + window_.size()) {
      window_ = source_.slice(position_, std::max(length, std::min(kWindowSize, source_.size() - position_)));
      windowStart_ = position_;
    }
    return window_.slice(position_ - windowStart_, length);
  }

  SharedBytes bytes(uint64_t length) {
    SharedBytes taken = peek(length);
    position_ += length;
    return taken;
  }

  /// The reader is valid until this cursor is next used.
  ByteReader fields(uint64_t length) { return ByteReader(bytes(length).span(), order_); }
  std::string text(uint64_t length) { return std::string(textOf(bytes(length).span())); }

  /// The next `length` bytes as a cursor of their own.
  SourceCursor section(uint64_t length) {
    SourceCursor part = *this;
    skip(length);
    part.end_ = position_;
    return part;
  }

 private:
  static constexpr uint64_t kWindowSize = 16 << 10;

  Source source_;
  uint64_t position_ = 0;
  uint64_t end_;
  std::endian order_;
  SharedBytes window_;
  uint64_t windowStart_ = 0;
};

}  // namespace pixmill::layered
