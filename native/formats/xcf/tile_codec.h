#pragma once

#include "formats/xcf/structure.h"

namespace pixmill::xcf {

constexpr size_t kTilePixels = size_t{kTileSide} * kTileSide;

/// Compresses and expands the tiles of one drawable. It owns scratch memory, so each thread needs its own.
class TileCodec {
 public:
  TileCodec(Compression compression, int pixelBytes);

  /// More than any sound tile takes.
  size_t mostStoredBytes() const { return 2 * kTilePixels * pixelBytes_ + 1024; }
  /// The interleaved, stored samples of the tile last decoded, or of the next to encode.
  uint8_t* samples() { return samples_.data(); }

  /// Gives the number of bytes that the tile took. Throws `truncated` when `stored` ends first.
  size_t decode(ByteSpan stored, size_t pixels);
  void encode(size_t pixels, Buffer& stored);

 private:
  size_t decodeRuns(ByteSpan stored, size_t pixels);
  void encodeRuns(size_t pixels, Buffer& stored);

  Compression compression_;
  size_t pixelBytes_;
  Buffer samples_;
  Buffer planes_;
};

}  // namespace pixmill::xcf
