#include <algorithm>

#include "core/byte_writer.h"
#include "formats/frame.h"
#include "formats/libvips/libvips_saver.h"
#include "formats/packed_pixels.h"
#include "formats/registry.h"
#include "formats/tga/tga_decoder.h"
#include "picture/samples.h"

namespace pixmill {
namespace {

/// No extension area, no developer area, and the mark of version 2.
constexpr std::string_view kFooter("\0\0\0\0\0\0\0\0TRUEVISION-XFILE.\0", 26);

Buffer headerFor(const FrameLayout& layout, bool isRunLength) {
  ByteWriter writer(std::endian::little);
  writer.zeros(2);
  writer.u8((layout.channels() == 1 ? TgaHeader::kGrey : TgaHeader::kColour) |
            (isRunLength ? TgaHeader::kRunLength : 0));
  writer.zeros(9);
  writer.u16(layout.size.width);
  writer.u16(layout.size.height);
  writer.u8(layout.channels() * 8);
  writer.u8(TgaHeader::kTopDown | (layout.hasAlpha ? 8 : 0));
  return writer.take();
}

/// Gives the end of the packets, which take at most one more byte a pixel than the row.
uint8_t* packRow(const uint8_t* row, int width, int channels, uint8_t* to) {
  // A shorter run of grey saves nothing once it has split a literal packet.
  const int shortestRun = channels == 1 ? 3 : 2;
  const auto runAt = [&](int x, int most) {
    const uint8_t* first = row + x * channels;
    const uint8_t* end = first + std::min(most, width - x) * channels;
    return static_cast<int>(std::mismatch(first + channels, end, first).first - first) / channels;
  };
  for (int x = 0, count = 0; x < width; x += count) {
    count = runAt(x, kTgaLongestPacket);
    const bool isRepeated = count >= shortestRun;
    const int most = std::min(kTgaLongestPacket, width - x);
    while (!isRepeated && count < most && runAt(x + count, shortestRun) < shortestRun) count++;
    *to++ = (isRepeated ? kTgaRepeat : 0) | (count - 1);
    to = std::copy_n(row + x * channels, (isRepeated ? 1 : count) * channels, to);
  }
  return to;
}

class TgaFormat final : public Format {
 public:
  TgaFormat()
      : Format({.name = "tga",
                .title = "TGA",
                .mimeTypes = {"image/x-tga", "image/x-targa", "image/tga"},
                .extensions = {"tga", "targa"},
                .holds = {.alpha = true, .grey = true},
                .can = {.load = true, .incremental = true, .save = true}}) {}

  Match sniff(ByteSpan head) const override {
    return head.size() >= TgaHeader::kSize && TgaHeader(head).isValid() ? Match::Maybe : Match::No;
  }

  std::unique_ptr<Decoder> beginDecode(const Value& /*options*/, Context& context) const override {
    return newTgaDecoder(context);
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    const VImage page = request.page(0);
    checkLongestSide(info(), sizeOf(page), UINT16_MAX);
    // Few programs read grey with alpha.
    const Frame frame = frameOf(hasAlpha(page) ? withColourBands(page) : page, context);
    const bool isRunLength = request.options["rle"].flag(true);
    target.write(headerFor(frame.layout, isRunLength).span());

    const int channels = frame.layout.channels();
    const auto [width, height] = frame.layout.size;
    Buffer swapped(frame.layout.rowBytes());
    Buffer packets(swapped.size() + width);
    for (int y = 0; y < height; y++) {
      context.checkCancelled();
      if (channels > 1) swapRedAndBlue(frame.row(y).data(), channels, width, channels, swapped.data());
      const ByteSpan row = channels > 1 ? ByteSpan(swapped.span()) : frame.row(y);
      target.write(isRunLength ? ByteSpan(packets.data(), packRow(row.data(), width, channels, packets.data())) : row);
    }
    target.write(bytesOf(kFooter));
  }
};

const RegisterFormat<TgaFormat> kRegistration;

}  // namespace
}  // namespace pixmill
