#include "formats/png/chunks.h"

#include <algorithm>

#include "core/byte_reader.h"
#include "formats/png/deflate/checksums.h"

namespace pixmill::png {

ChunkHead ChunkHead::from(ByteSpan bytes) {
  ByteReader reader(bytes);
  return {reader.u32(), reader.u32()};
}

bool ChunkHead::isValid() const {
  const auto isLetter = [](uint8_t byte) { return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z'; };
  return length <= INT32_MAX && std::ranges::all_of(bigEndian(type), isLetter);
}

bool ChunkStream::gather(ByteSpan& input, size_t count) {
  const size_t taken = std::min(count - gatheredCount_, input.size());
  std::copy_n(input.begin(), taken, gathered_.data() + gatheredCount_);
  input = input.subspan(taken);
  gatheredCount_ = (gatheredCount_ + taken) % count;
  return taken > 0 && gatheredCount_ == 0;
}

std::optional<ChunkStream::Event> ChunkStream::next(ByteSpan& input) {
  if (!isInside_) {
    if (!gather(input, ChunkHead::kSize)) return {};
    head_ = ChunkHead::from(gathered_);
    crc_ = crcOf(ByteSpan(gathered_).subspan(4));
    position_ = 0;
    isInside_ = true;
    return Event{Step::Begin, {}};
  }
  if (position_ == head_.length) {
    if (!gather(input, ChunkHead::kCrcSize)) return {};
    isInside_ = false;
    return Event{ByteReader(gathered_).u32() == crc_ ? Step::End : Step::EndDamaged, {}};
  }
  if (input.empty()) return {};
  const ByteSpan contents = input.first(std::min<size_t>(input.size(), head_.length - position_));
  input = input.subspan(contents.size());
  crc_ = crcOf(contents, crc_);
  const size_t sequenceBytes = head_.type == kFrameData && position_ < 4 ? 4 - position_ : 0;
  position_ += static_cast<uint32_t>(contents.size());
  return Event{Step::Contents, contents.subspan(std::min(sequenceBytes, contents.size()))};
}

std::array<uint8_t, 4> bigEndian(uint32_t value) {
  const auto byte = [&](int shift) { return static_cast<uint8_t>(value >> shift); };
  return {byte(24), byte(16), byte(8), byte(0)};
}

void writeChunk(Target& target, uint32_t type, std::initializer_list<ByteSpan> parts) {
  size_t length = 0;
  for (const ByteSpan part : parts) length += part.size();
  target.write(bigEndian(static_cast<uint32_t>(length)));
  target.write(bigEndian(type));
  uint32_t crc = crcOf(bigEndian(type));
  for (const ByteSpan part : parts) {
    target.write(part);
    crc = crcOf(part, crc);
  }
  target.write(bigEndian(crc));
}

}  // namespace pixmill::png
