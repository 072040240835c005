#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "formats/header.h"
#include "formats/png/chunks.h"
#include "formats/png/metadata_chunks.h"
#include "formats/png/pixel_format.h"

namespace pixmill::png {

enum class Disposal : uint8_t { Keep, Clear, Restore };

/// One compressed picture of the file: the only one, or a frame of an animation.
struct Frame {
  Rect area;
  int delay = 0;
  Disposal disposal = Disposal::Keep;
  bool blends = false;
  /// Where its first chunk of pixel data begins in the file.
  uint64_t offset = 0;
};

/// What the chunks of a file say, apart from its pixels. It is shown every chunk, in order.
class Description {
 public:
  /// Notes a chunk that begins at `offset`. True when its contents are wanted, through `read` or `readDamaged`.
  bool begin(const ChunkHead& head, uint64_t offset);
  void read(const ChunkHead& head, ByteSpan contents);
  void readDamaged(const ChunkHead& head);
  /// No chunk follows. Throws when pixel data is missing; `hasTrailingBytes` counts only after the end chunk.
  void finish(bool hasTrailingBytes);

  /// True once the pixel data has begun, and with it the header is known.
  bool isReady() const { return hasImageData_; }
  /// True after the end chunk, or after bytes that are no chunk.
  bool isOver() const { return hasEnd_ || hasRubbish_; }
  bool isAnimated() const { return statedFrames_ > 0; }
  /// True when frame 0 is only what programs that cannot animate show. It has no delay and leaves no trace.
  bool hasPoster() const { return hasPoster_; }
  const Header& header() const { return header_; }
  const PixelFormat& format() const { return format_; }
  /// Those whose pixel data has begun.
  const std::vector<Frame>& frames() const { return frames_; }

 private:
  void beginPixels(const ChunkHead& head, uint64_t offset);
  void completeHeader();
  void readImageHeader(ByteSpan contents);
  void readPalette(ByteSpan contents);
  void readTransparency(ByteSpan contents);
  void readAnimationControl(ByteSpan contents);
  void readFrameControl(ByteSpan contents);
  void warn(const std::string& message);

  Header header_;
  PixelFormat format_;
  std::vector<Frame> frames_;
  std::optional<Frame> announced_;
  uint32_t statedFrames_ = 0;
  MetadataChunks ancillary_;
  bool hasImageData_ = false;
  bool hasPoster_ = false;
  bool hasEnd_ = false;
  bool hasRubbish_ = false;
};

}  // namespace pixmill::png
