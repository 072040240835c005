#include "formats/jpeg/scan_bytes.h"

#include <algorithm>
#include <cstring>

#include "formats/jpeg/segments.h"

namespace pixmill::jpeg {
namespace {

constexpr size_t kLeastRead = 4096;

}  // namespace

void ScanBytes::slide(size_t passed, size_t wanted) {
  if (passed > 0) {
    size_ -= passed;
    std::memmove(bytes_.data(), bytes_.data() + passed, size_);
    markersBefore_ += static_cast<uint32_t>(std::erase_if(markers_, [&](uint32_t offset) { return offset < passed; }));
    for (uint32_t& offset : markers_) offset -= static_cast<uint32_t>(passed);
  }
  while (size_ < wanted && !isOver_) readMore(wanted - size_ + kLeastRead);
  std::memset(bytes_.data() + size_, 0xff, kPadding);
}

void ScanBytes::readMore(size_t count) {
  count = std::min<uint64_t>(count, source_.size() - offset_);
  bytes_.resize(size_ + count + 2 + kPadding);
  ByteSpan stuffed;
  if (offset_ + count <= source_.head().size()) {
    stuffed = source_.head().subspan(offset_, count);
  } else {
    stuffed_.resize(count);
    stuffed = stuffed_.span().first(source_.read(offset_, stuffed_.span()));
  }
  const size_t used = unstuff(stuffed);
  offset_ += used;
  if (used == 0 && !isOver_) {
    offset_ = source_.size();
    isOver_ = true;
  }
  if (isOver_) addMarker();
}

size_t ScanBytes::unstuff(ByteSpan stuffed) {
  size_t used = 0;
  while (used < stuffed.size()) {
    const size_t plain = std::min(textOf(stuffed).find('\xff', used), stuffed.size()) - used;
    std::memcpy(bytes_.data() + size_, stuffed.data() + used, plain);
    size_ += plain;
    used += plain;
    if (used + 2 > stuffed.size()) break;
    const uint8_t next = stuffed[used + 1];
    if (next == 0) {
      bytes_.data()[size_++] = 0xff;
    } else if (next == kFirstRestart + (markersBefore_ + markers_.size()) % 8) {
      addMarker();
    } else if (next != 0xff) {
      isOver_ = true;
      break;
    }
    used += next == 0xff ? 1 : 2;
  }
  return used;
}

void ScanBytes::addMarker() {
  markers_.push_back(static_cast<uint32_t>(size_));
  std::memset(bytes_.data() + size_, 0xff, 2);
  size_ += 2;
}

}  // namespace pixmill::jpeg
