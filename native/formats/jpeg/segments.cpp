#include "formats/jpeg/segments.h"

#include <algorithm>

#include "core/error.h"

namespace pixmill::jpeg {
namespace {

constexpr size_t kSmallestWindow = 4096;
constexpr size_t kLargestWindow = size_t{256} << 10;

bool standsAlone(uint8_t marker) { return marker == 1 || (marker >= kFirstRestart && marker <= kEndOfImage); }

}  // namespace

ByteSpan SegmentWalker::peek(uint64_t offset, size_t length) {
  if (offset + length <= source_.head().size()) return source_.head().subspan(offset);
  if (offset + length > source_.size()) throw truncatedError();
  if (offset < windowOffset_ || offset + length > windowOffset_ + window_.size()) {
    // It grows while it is read to the end, as in a scan, and shrinks when segments are leapt over.
    const bool follows = offset <= windowOffset_ + window_.size();
    const size_t size = std::clamp(follows ? window_.size() * 4 : 0, kSmallestWindow, kLargestWindow);
    window_ = source_.slice(offset, std::min<uint64_t>(std::max(length, size), source_.size() - offset));
    windowOffset_ = offset;
  }
  return window_.span().subspan(offset - windowOffset_);
}

uint8_t SegmentWalker::nextMarker() {
  while (true) {
    const ByteSpan bytes = peek(position_, 2);
    const size_t stray = std::min(textOf(bytes).find('\xff'), bytes.size());
    if (stray == 0 && bytes[1] != 0 && bytes[1] != 0xff) {
      position_ += 2;
      return bytes[1];
    }
    // Any number of 0xff may pad a marker.
    sawStrayBytes_ |= stray > 0 || bytes[1] == 0;
    position_ += std::max<size_t>(stray, 1);
  }
}

Segment SegmentWalker::next() {
  const uint8_t marker = nextMarker();
  if (standsAlone(marker)) return {marker, position_, 0, position_ - 2};
  const ByteSpan bytes = peek(position_, 2);
  const Segment segment{marker, position_ + 2, static_cast<size_t>(std::max(bytes[0] << 8 | bytes[1], 2) - 2),
                        position_ - 2};
  if (segment.end() > source_.size()) throw truncatedError();
  position_ = segment.end();
  return segment;
}

SharedBytes SegmentWalker::contentsOf(const Segment& segment) {
  const bool isInWindow = segment.offset >= windowOffset_ && segment.end() <= windowOffset_ + window_.size();
  return isInWindow ? window_.slice(segment.offset - windowOffset_, segment.length)
                    : source_.slice(segment.offset, segment.length);
}

bool SegmentWalker::startsWith(const Segment& segment, std::string_view prefix) {
  return segment.length >= prefix.size() && textOf(peek(segment.offset, prefix.size())).starts_with(prefix);
}

}  // namespace pixmill::jpeg
