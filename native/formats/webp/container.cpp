#include "formats/webp/container.h"

#include <algorithm>
#include <optional>

#include "core/byte_reader.h"
#include "metadata/exif.h"

namespace pixmill::webp {
namespace {

constexpr uint64_t kFileHeaderSize = 12;
constexpr uint64_t kChunkHeaderSize = 8;
constexpr uint64_t kFrameHeaderSize = 16;
constexpr size_t kMostUnknownChunks = 16;

int u24(ByteReader& reader) {
  const int low = reader.u16();
  return low | reader.u8() << 16;
}

struct Chunk {
  /// Of its header.
  uint64_t offset;
  std::string type;
  uint64_t length;
  /// As much of the contents as any header in them takes.
  SharedBytes start;

  uint64_t contents() const { return offset + kChunkHeaderSize; }
  ByteReader reader(size_t least) const {
    if (start.size() < least) throw corruptError("a chunk is too short");
    return ByteReader(start.span(), std::endian::little);
  }
};

template <typename Use>
void forEachChunk(const Source& source, uint64_t offset, uint64_t end, const Use& use) {
  while (offset + kChunkHeaderSize <= end) {
    const SharedBytes head = source.slice(offset, std::min(kChunkHeaderSize + kFrameHeaderSize, end - offset));
    ByteReader reader(head.span(), std::endian::little);
    const std::string_view type = reader.text(4);
    const uint64_t length = reader.u32();
    if (length > end - offset - kChunkHeaderSize) throw corruptError("a chunk is longer than what holds it");
    use(Chunk{offset, std::string(type), length,
              head.slice(kChunkHeaderSize, std::min<uint64_t>(length, reader.remaining()))});
    offset += kChunkHeaderSize + length + length % 2;
  }
}

Size sizeOfLossy(ByteReader header) {
  header.skip(3);
  if (header.text(3) != "\x9d\x01\x2a") throw corruptError("its pixels do not begin as VP8 does");
  return {header.u16() & kLongestSide, header.u16() & kLongestSide};
}

Size sizeOfLossless(uint32_t header) {
  return {static_cast<int>(header & kLongestSide) + 1, static_cast<int>(header >> 14 & kLongestSide) + 1};
}

/// Is shown the chunks of one picture. False for a chunk that is no part of it.
class ImageFinder {
 public:
  bool take(const Chunk& chunk) {
    const bool isPixels = chunk.type == "VP8 " || chunk.type == "VP8L";
    if (chunk.type == "ALPH" && alpha_ == 0) alpha_ = chunk.offset;
    if (!isPixels || isFound()) return isPixels || chunk.type == "ALPH";
    image_.isLossless = chunk.type == "VP8L";
    Size size;
    if (image_.isLossless) {
      ByteReader reader = chunk.reader(5);
      reader.skip(1);
      const uint32_t header = reader.u32();
      size = sizeOfLossless(header);
      image_.hasAlpha = (header >> 28 & 1) != 0;
    } else {
      size = sizeOfLossy(chunk.reader(10));
      image_.hasAlpha = alpha_ != 0;
    }
    if (size.empty()) throw corruptError("it states no size");
    image_.placing.area = {0, 0, size.width, size.height};
    image_.offset = alpha_ != 0 && !image_.isLossless ? alpha_ : chunk.offset;
    image_.length = chunk.contents() + chunk.length - image_.offset;
    return true;
  }

  bool isFound() const { return image_.length > 0; }
  const StoredImage& image() const {
    if (!isFound()) throw corruptError("it has no pixels");
    return image_;
  }

 private:
  uint64_t alpha_ = 0;
  StoredImage image_;
};

StoredImage frameIn(const Chunk& chunk, const Source& source) {
  ByteReader header = chunk.reader(kFrameHeaderSize);
  ImageFinder finder;
  forEachChunk(source, chunk.contents() + kFrameHeaderSize, chunk.contents() + chunk.length,
               [&](const Chunk& part) { finder.take(part); });
  StoredImage image = finder.image();
  image.placing.area.x = u24(header) * 2;
  image.placing.area.y = u24(header) * 2;
  header.skip(6);
  image.placing.delay = u24(header);
  const uint8_t flags = header.u8();
  image.placing.blends = (flags & 2) == 0;
  image.placing.isDisposed = (flags & 1) != 0;
  return image;
}

}  // namespace

Container::Container(const Source& source) {
  ByteReader riff(source.head(), std::endian::little);
  riff.skip(4);
  const uint64_t stated = uint64_t{riff.u32()} + kChunkHeaderSize;
  // Some writers count a final padding byte that they do not write.
  if (stated > source.size() + 1) throw truncatedError();

  ImageFinder still;
  forEachChunk(source, kFileHeaderSize, std::min(stated, source.size()), [&](const Chunk& chunk) {
    const auto keep = [&](SharedBytes& place) {
      if (place.empty()) place = source.slice(chunk.contents(), chunk.length);
    };
    if (still.take(chunk)) return;
    if (chunk.type == "VP8X") {
      ByteReader reader = chunk.reader(10);
      isAnimated = (reader.u32() & kAnimation) != 0;
      canvas = {u24(reader) + 1, u24(reader) + 1};
    } else if (chunk.type == "ANIM") {
      ByteReader reader = chunk.reader(6);
      reader.skip(4);
      loop = reader.u16();
    } else if (chunk.type == "ANMF") {
      images.push_back(frameIn(chunk, source));
    } else if (chunk.type == "ICCP" || chunk.type == "EXIF" || chunk.type == "XMP ") {
      keep(chunk.type == "ICCP" ? metadata.icc : chunk.type == "EXIF" ? metadata.exif : metadata.xmp);
    } else if (unknownChunks.size() < kMostUnknownChunks) {
      unknownChunks.push_back({chunk.type, chunk.contents(), chunk.length});
    }
  });
  metadata.exif = withoutExifPrefix(metadata.exif);
  isAnimated = isAnimated && !images.empty();
  if (!isAnimated) {
    images = {still.image()};
    if (canvas.empty()) canvas = images[0].placing.area.size();
    if (canvas != images[0].placing.area.size()) throw corruptError("it states two sizes");
  }
  for (const StoredImage& image : images) {
    const Rect& area = image.placing.area;
    if (area.intersect({0, 0, canvas.width, canvas.height}) != area)
      throw corruptError("a frame lies outside the canvas");
  }
}

Size sizeAtStart(ByteSpan start) {
  ByteReader riff(start, std::endian::little);
  riff.seek(kFileHeaderSize);
  const std::string_view kind = riff.text(4);
  riff.skip(4);
  if (kind == "VP8 ") return sizeOfLossy(riff);
  if (kind == "VP8L") {
    riff.skip(1);
    return sizeOfLossless(riff.u32());
  }
  // EXIF comes last, and may turn the picture.
  if ((riff.u32() & kExif) != 0) return {};
  return {u24(riff) + 1, u24(riff) + 1};
}

}  // namespace pixmill::webp
