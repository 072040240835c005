#include "formats/png/encoder.h"

#include <zlib.h>

#include <cstring>

#include "formats/png/chunks.h"
#include "formats/png/metadata_chunks.h"
#include "formats/png/pixel_format.h"

namespace pixmill::png {

void encode(const Pixels& pixels, const Settings& settings, const Metadata& metadata, Target& target, Context&) {
  constexpr std::array<uint8_t, 5> kTypes{0, 0, 4, 2, 6};
  const std::array<uint8_t, 5> kind{static_cast<uint8_t>(pixels.depth), kTypes.at(pixels.channels)};
  target.write(bytesOf(kSignature));
  writeChunk(target, chunkType("IHDR"), {bigEndian(pixels.size.width), bigEndian(pixels.size.height), kind});
  writeMetadataChunks(metadata, target);
  const size_t length = pixels.rowBytes();
  Buffer rows = Buffer::zeroed((length + 1) * pixels.size.height);
  for (int y = 0; y < pixels.size.height; y++) {
    uint8_t* row = rows.data() + (length + 1) * y + 1;
    if (pixels.depth == 8) std::memcpy(row, pixels.row(y), length);
    if (pixels.depth == 16) swapSamples(pixels.row(y), length / 2, row);
  }
  uLongf size = compressBound(rows.size());
  Buffer packed(size);
  compress2(packed.data(), &size, rows.data(), rows.size(), settings.compression);
  writeChunk(target, kImageData, {packed.span().first(size)});
  writeChunk(target, kEnd, {});
}

}  // namespace pixmill::png
