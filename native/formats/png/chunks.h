#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "core/bytes.h"
#include "core/target.h"

namespace pixmill::png {

constexpr std::string_view kSignature = "\x89PNG\r\n\x1a\n";

constexpr uint32_t chunkType(std::string_view name) {
  uint32_t type = 0;
  for (const char letter : name) type = type << 8 | static_cast<uint8_t>(letter);
  return type;
}

constexpr uint32_t kImageHeader = chunkType("IHDR");
constexpr uint32_t kPalette = chunkType("PLTE");
constexpr uint32_t kTransparency = chunkType("tRNS");
constexpr uint32_t kAnimationControl = chunkType("acTL");
constexpr uint32_t kEnd = chunkType("IEND");
constexpr uint32_t kImageData = chunkType("IDAT");
constexpr uint32_t kFrameData = chunkType("fdAT");
constexpr uint32_t kFrameControl = chunkType("fcTL");

/// The length and type that stand before a chunk's contents. A CRC follows them.
struct ChunkHead {
  static constexpr size_t kSize = 8;
  static constexpr size_t kCrcSize = 4;

  uint32_t length = 0;
  uint32_t type = 0;

  static ChunkHead from(ByteSpan bytes);
  /// False for bytes that cannot begin a chunk.
  bool isValid() const;
  bool isCritical() const { return (type & 0x20000000) == 0; }
  bool holdsPixels() const { return type == kImageData || type == kFrameData; }
};

/// Cuts bytes, arriving in pieces of any size, into chunks and checks their CRCs. It copies no contents.
class ChunkStream {
 public:
  enum class Step { Begin, Contents, End, EndDamaged };
  struct Event {
    Step step;
    /// For `Contents`: part of the input, without the sequence number that frame data starts with.
    ByteSpan contents;
  };

  /// Takes what it needs from the front of `input`. Empty once that is used up.
  std::optional<Event> next(ByteSpan& input);
  /// The chunk of the last event. The caller must stop at one that is not valid.
  const ChunkHead& head() const { return head_; }
  bool isInsideChunk() const { return isInside_; }

 private:
  bool gather(ByteSpan& input, size_t count);

  ChunkHead head_;
  bool isInside_ = false;
  uint32_t position_ = 0;
  uint32_t crc_ = 0;
  std::array<uint8_t, ChunkHead::kSize> gathered_{};
  size_t gatheredCount_ = 0;
};

/// Writes one chunk whose contents are `parts`, joined.
void writeChunk(Target& target, uint32_t type, std::initializer_list<ByteSpan> parts);
std::array<uint8_t, 4> bigEndian(uint32_t value);

}  // namespace pixmill::png
