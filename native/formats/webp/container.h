#pragma once

#include <string>
#include <vector>

#include "core/source.h"
#include "formats/header.h"

// The RIFF container of RFC 9649, section 2.
namespace pixmill::webp {

inline constexpr int kLongestSide = 16383;

/// The flags of the VP8X chunk.
enum Feature : uint8_t { kAnimation = 0x02, kXmp = 0x04, kExif = 0x08, kAlpha = 0x10, kProfile = 0x20 };

/// How a picture takes part in an animation.
struct Placing {
  /// It starts at even coordinates.
  Rect area;
  /// Milliseconds.
  int delay = 0;
  /// Otherwise it replaces what is there.
  bool blends = false;
  /// Its area becomes clear before the next frame.
  bool isDisposed = false;
};

/// One compressed picture: a VP8L chunk, or a VP8 chunk perhaps after an ALPH chunk.
struct StoredImage {
  Placing placing;
  /// Of its chunks in the file, with their headers.
  uint64_t offset = 0;
  uint64_t length = 0;
  bool isLossless = false;
  bool hasAlpha = false;
};

struct UnknownChunk {
  std::string type;
  /// Of its contents in the file.
  uint64_t offset = 0;
  uint64_t length = 0;
};

/// What the chunks of a file say, apart from its pixels.
struct Container {
  /// Reads only the starts of the chunks of pixels. Throws `truncated` or `corrupt`.
  explicit Container(const Source& source);

  Size canvas;
  bool isAnimated = false;
  int loop = 0;
  std::vector<StoredImage> images;
  Metadata metadata;
  /// The first few.
  std::vector<UnknownChunk> unknownChunks;
};

/// The upright size, from the first 30 bytes; empty when it takes more.
Size sizeAtStart(ByteSpan start);

}  // namespace pixmill::webp
