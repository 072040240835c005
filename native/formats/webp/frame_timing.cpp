#include "formats/webp/frame_timing.h"

#include <algorithm>

#include "core/byte_reader.h"
#include "core/byte_writer.h"

namespace pixmill::webp {
namespace {

constexpr size_t kFileHeaderSize = 12;
constexpr uint8_t kHasAnimation = 0x02;
constexpr uint8_t kHasAlpha = 0x10;
constexpr uint8_t kDisposes = 0x01;
constexpr uint8_t kReplaces = 0x02;
constexpr int kLongestDelay = 0xffffff;

struct Frame {
  /// `x` and `y` are stored halved, and are kept so.
  Rect area;
  /// How many frames it stands for.
  size_t count = 1;
  uint8_t flags = 0;
  ByteSpan imageChunks;
};

struct Parts {
  uint8_t features = 0;
  std::vector<Frame> frames;
  /// Whole chunks, that go before and after the frames.
  ByteSpan profile;
  std::vector<ByteSpan> metadata;
};

int u24(ByteReader& reader) {
  const int low = reader.u16();
  return low | reader.u8() << 16;
}

void u24(ByteWriter& writer, int value) {
  writer.u16(value);
  writer.u8(value >> 16);
}

Frame frameFrom(ByteReader contents) {
  const Rect area{u24(contents), u24(contents), u24(contents) + 1, u24(contents) + 1};
  const size_t count = std::max(1, u24(contents) / kUniformDelay);
  const uint8_t flags = contents.u8();
  return {area, count, flags, contents.bytes(contents.remaining())};
}

Parts partsOf(ByteSpan file, Size canvas) {
  Parts parts;
  ByteReader reader(file, std::endian::little);
  size_t stillStart = 0;
  for (reader.skip(kFileHeaderSize); reader.remaining() > 0;) {
    const size_t start = reader.position();
    const std::string_view name = reader.text(4);
    const uint32_t length = reader.u32();
    ByteReader contents = reader.section(uint64_t{length} + length % 2);
    const auto chunksFrom = [&](size_t from) { return file.subspan(from, reader.position() - from); };
    if (name == "VP8X") parts.features = contents.u8();
    if (name == "ICCP") parts.profile = chunksFrom(start);
    if (name == "EXIF" || name == "XMP ") parts.metadata.push_back(chunksFrom(start));
    if (name == "ANMF") parts.frames.push_back(frameFrom(contents));
    // Frames that all look alike become a still picture.
    if (name == "ALPH") stillStart = start;
    if (name.starts_with("VP8") && name != "VP8X") {
      const Rect whole{0, 0, canvas.width, canvas.height};
      parts.frames.push_back({whole, 1, kReplaces, chunksFrom(stillStart > 0 ? stillStart : start)});
    }
  }
  return parts;
}

/// A lossless picture in which every pixel is transparent: five prefix codes of one symbol, 0, and so no pixel data.
Buffer transparentImage(Size size) {
  ByteWriter chunk(std::endian::little);
  chunk.text("VP8L");
  chunk.u32(8);
  chunk.u8(0x2f);
  chunk.u32((size.width - 1) | (size.height - 1) << 14 | 1 << 28);
  u24(chunk, 0x11111 << 3);
  return chunk.take();
}

void writeFrame(const Rect& area, int delay, uint8_t flags, ByteSpan imageChunks, Target& target) {
  ByteWriter head(std::endian::little);
  head.text("ANMF");
  head.u32(16 + imageChunks.size());
  for (const int value : {area.x, area.y, area.width - 1, area.height - 1, std::clamp(delay, 0, kLongestDelay)}) {
    u24(head, value);
  }
  head.u8(flags);
  target.write(head.span());
  target.write(imageChunks);
}

void writeStart(const Parts& parts, Size canvas, int loop, bool needsAlpha, Target& target) {
  ByteWriter start(std::endian::little);
  start.text({"RIFF\0\0\0\0WEBPVP8X", 16});
  start.u32(10);
  start.u32(parts.features | kHasAnimation | (needsAlpha ? kHasAlpha : 0));
  u24(start, canvas.width - 1);
  u24(start, canvas.height - 1);
  start.bytes(parts.profile);
  start.text("ANIM");
  start.u32(6);
  start.u32(0);
  start.u16(std::clamp(loop, 0, 0xffff));
  target.write(start.span());
}

}  // namespace

void writeRetimed(ByteSpan file, Size canvas, const std::vector<int>& delays, int loop, Target& target) {
  const Parts parts = partsOf(file, canvas);
  writeStart(parts, canvas, loop, parts.frames.size() < delays.size(), target);
  size_t next = 0;
  for (const Frame& frame : parts.frames) {
    const size_t end = &frame == &parts.frames.back() ? delays.size() : std::min(next + frame.count, delays.size());
    // The repeats blend nothing into the same area, and the last of them clears it if the frame did.
    const Buffer nothing = transparentImage(frame.area.size());
    for (const size_t first = next; next < end; next++) {
      const auto flags =
          static_cast<uint8_t>(frame.flags & ((next == first ? kReplaces : 0) | (next + 1 == end ? kDisposes : 0)));
      writeFrame(frame.area, delays[next], flags, next == first ? frame.imageChunks : nothing.span(), target);
    }
  }
  for (const ByteSpan chunk : parts.metadata) target.write(chunk);
  ByteWriter size(std::endian::little);
  size.u32(target.size() - 8);
  target.writeAt(4, size.span());
}

}  // namespace pixmill::webp
