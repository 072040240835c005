#include <algorithm>

#include "core/byte_reader.h"
#include "formats/bmp/bmp_decoder.h"
#include "formats/bmp/dib.h"
#include "formats/frame.h"
#include "formats/registry.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill {
namespace {

constexpr uint32_t kGreyPaletteBytes = 256 * 4;
constexpr uint32_t kPerceptualIntent = 4;

/// What version 5 adds: masks, and the colour space.
void writeV5Fields(bool hasAlpha, uint64_t pixelBytes, size_t profileSize, ByteWriter& writer) {
  for (const uint32_t mask : {0xff0000U, 0xff00U, 0xffU, 0xff000000U}) writer.u32(hasAlpha ? mask : 0);
  writer.text(profileSize > 0 ? "DEBM" : "BGRs");
  writer.zeros(48);
  writer.u32(kPerceptualIntent);
  writer.u32(profileSize > 0 ? Dib::kV5HeaderSize + pixelBytes : 0);
  writer.u32(profileSize);
  writer.u32(0);
}

/// All that precedes the pixels, in the oldest version that can describe them.
Buffer headersFor(const FrameLayout& layout, const Metadata& metadata, size_t profileSize) {
  const int bits = layout.channels() * 8;
  const bool isV5 = layout.hasAlpha || profileSize > 0;
  const uint32_t headerSize = isV5 ? Dib::kV5HeaderSize : Dib::kInfoHeaderSize;
  const uint64_t pixelOffset = kBmpFileHeaderSize + headerSize + (bits == 8 ? kGreyPaletteBytes : 0);
  const uint64_t pixelBytes = Dib::strideOf(layout.size.width, bits) * layout.size.height;
  const uint64_t fileSize = pixelOffset + pixelBytes + profileSize;
  if (fileSize > UINT32_MAX) {
    throw Error(ErrorCode::LimitExceeded, "BMP holds at most 4 GB; scale the picture down or choose another format");
  }
  ByteWriter writer(std::endian::little);
  writer.text("BM");
  writer.u32(fileSize);
  writer.u32(0);
  writer.u32(pixelOffset);
  writeDibFields({headerSize, layout.size, bits, layout.hasAlpha, pixelBytes, metadata.xDensity, metadata.yDensity},
                 writer);
  if (isV5) writeV5Fields(layout.hasAlpha, pixelBytes, profileSize, writer);
  for (uint32_t grey = 0; bits == 8 && grey < 256; grey++) writer.u32(grey * 0x010101);
  return writer.take();
}

class BmpFormat final : public Format {
 public:
  BmpFormat()
      : Format({.name = "bmp",
                .title = "BMP",
                .mimeTypes = {"image/bmp", "image/x-bmp", "image/x-ms-bmp"},
                .extensions = {"bmp", "dib"},
                .signatures = {{0, "BM"}},
                .holds = {.alpha = true, .profile = true, .grey = true},
                .can = {.load = true, .incremental = true, .save = true},
                .room = {.density = true}}) {}

  // Two letters alone would claim text files too.
  Match sniff(ByteSpan head) const override {
    const size_t offset = dibOffsetIn(head);
    if (head.size() < offset || !textOf(head).substr(offset - kBmpFileHeaderSize).starts_with("BM")) return Match::No;
    if (head.size() < offset + 4) return Match::Maybe;
    return Dib::isHeaderSize(ByteReader(head.subspan(offset), std::endian::little).u32()) ? Match::Yes : Match::No;
  }

  std::unique_ptr<Decoder> beginDecode(const Value& /*options*/, Context& context) const override {
    return newBmpDecoder(context);
  }

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    VImage page = request.page(0);
    // Grey is a palette here, which takes neither alpha nor a grey profile.
    if (isGrey(page)) page = toSrgb(page, context);
    if (hasAlpha(page)) page = withColourBands(page);
    const SharedBytes profile = profileOf(page);
    const Frame frame = frameOf(page, context);
    target.write(headersFor(frame.layout, request.metadata, profile.size()).span());

    const int channels = frame.layout.channels();
    const auto [width, height] = frame.layout.size;
    Buffer row = Buffer::zeroed(Dib::strideOf(width, channels * 8));
    for (int y = height - 1; y >= 0; y--) {
      context.checkCancelled();
      if (channels == 1) {
        std::ranges::copy(frame.row(y), row.data());
      } else {
        swapRedAndBlue(frame.row(y).data(), channels, width, channels, row.data());
      }
      target.write(row.span());
    }
    if (!profile.empty()) target.write(profile.span());
  }
};

const RegisterFormat<BmpFormat> kRegistration;

}  // namespace
}  // namespace pixmill
