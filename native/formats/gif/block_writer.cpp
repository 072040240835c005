#include "formats/gif/block_writer.h"

#include <bit>

#include "core/byte_writer.h"
#include "formats/gif/lzw_encoder.h"

namespace pixmill::gif {
namespace {

constexpr uint8_t kHasTable = 0x80;
constexpr size_t kSubBlockSize = 255;

int bitsFor(const palette::Colours& colours) { return static_cast<int>(std::bit_width((colours.size() - 1) | 1)); }

void writeTable(const palette::Colours& colours, ByteWriter& writer) {
  for (const PackedRgba colour : colours) {
    writer.u16(colour);
    writer.u8(colour >> 16);
  }
  writer.zeros(3 * ((size_t{1} << bitsFor(colours)) - colours.size()));
}

void writeSubBlocks(ByteSpan bytes, ByteWriter& writer) {
  for (size_t at = 0; at < bytes.size(); at += kSubBlockSize) {
    const size_t length = std::min(kSubBlockSize, bytes.size() - at);
    writer.u8(length);
    writer.bytes(bytes.subspan(at, length));
  }
  writer.u8(0);
}

std::vector<int> rowOrder(int height, bool isInterlaced) {
  using Passes = std::vector<std::pair<int, int>>;
  std::vector<int> rows;
  for (const auto& [first, step] : isInterlaced ? Passes{{0, 8}, {4, 8}, {2, 4}, {1, 2}} : Passes{{0, 1}}) {
    for (int y = first; y < height; y += step) rows.push_back(y);
  }
  return rows;
}

}  // namespace

void writeStart(Size screen, const palette::Colours& global, int plays, Target& target) {
  constexpr uint8_t kEightBitsAChannel = 0x70;
  ByteWriter writer(std::endian::little);
  writer.text("GIF89a");
  writer.u16(screen.width);
  writer.u16(screen.height);
  writer.u8(kHasTable | kEightBitsAChannel | (bitsFor(global) - 1));
  writer.zeros(2);
  writeTable(global, writer);
  if (plays != 1) {
    writer.text("!\xff\x0bNETSCAPE2.0\x03\x01");
    writer.u16(std::clamp(plays - 1, 0, 0xffff));
    writer.u8(0);
  }
  target.write(writer.span());
}

void writeFrame(const GifFrame& frame, const Plane& indices, const palette::Colours& colours, bool isLocal,
                Target& target, Context& context) {
  ByteWriter writer(std::endian::little);
  writer.text("!\xf9\x04");
  writer.u8((frame.disposal == GifDisposal::Clear ? 2 : 1) << 2 | (frame.transparentIndex >= 0 ? 1 : 0));
  writer.u16(frame.delay / 10);
  writer.u8(std::max(0, frame.transparentIndex));
  writer.u8(0);

  writer.text(",");
  for (const int number : {frame.area.x, frame.area.y, frame.area.width, frame.area.height}) writer.u16(number);
  writer.u8((isLocal ? kHasTable | (bitsFor(colours) - 1) : 0) | (frame.isInterlaced ? 0x40 : 0));
  if (isLocal) writeTable(colours, writer);

  const int rootBits = std::max(2, bitsFor(colours));
  writer.u8(rootBits);
  writeSubBlocks(lzwEncoded(indices, rowOrder(frame.area.height, frame.isInterlaced), rootBits, context).span(),
                 writer);
  target.write(writer.span());
}

void writeComment(std::string_view text, Target& target) {
  ByteWriter writer;
  writer.text("!\xfe");
  writeSubBlocks(bytesOf(text), writer);
  target.write(writer.span());
}

void writeEnd(Target& target) { target.write(bytesOf(";")); }

}  // namespace pixmill::gif
