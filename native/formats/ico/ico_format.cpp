#include <algorithm>
#include <vector>

#include "core/byte_reader.h"
#include "formats/bmp/dib.h"
#include "formats/frame.h"
#include "formats/ico/ico_reader.h"
#include "formats/registry.h"
#include "picture/samples.h"
#include "strips/raster.h"

namespace pixmill {
namespace {

constexpr int kLargestSide = 256;
constexpr std::string_view kIconSignature("\0\0\1\0", 4);
constexpr std::string_view kCursorSignature("\0\0\2\0", 4);

SharedBytes asDib(const Frame& frame) {
  const auto [width, height] = frame.layout.size;
  const uint64_t maskStride = Dib::strideOf(width, 1);
  Buffer mask = Buffer::zeroed(maskStride * height);
  ByteWriter writer(std::endian::little);
  writeDibFields({.size = {width, height * 2}, .bits = 32, .pixelBytes = frame.samples.size() + mask.size()}, writer);
  Buffer swapped(frame.layout.rowBytes());
  for (int y = 0; y < height; y++) {
    const ByteSpan row = frame.row(height - 1 - y);
    swapRedAndBlue(row.data(), 4, width, 4, swapped.data());
    writer.bytes(swapped.span());
    for (int x = 0; x < width; x++) mask.data()[maskStride * y + x / 8] |= row[x * 4 + 3] == 0 ? 0x80 >> x % 8 : 0;
  }
  writer.bytes(mask.span());
  return SharedBytes(writer.take());
}

SharedBytes asPng(const Frame& frame, Context& context) {
  SaveRequest request;
  request.strips = [&](int /*index*/) { return stripsOf({frame.layout.size, frame.layout.pixels()}, frame.samples); };
  Target png;
  formatNamed("png")->save(request, png, context);
  return png.take();
}

/// Each page is one size of the icon. They come largest first, and a file lists them smallest first.
std::vector<Frame> entriesOf(const SaveRequest& request, Context& context) {
  std::vector<Frame> frames;
  for (int index = 0; index < request.pageCount; index++) {
    const vips::VImage page = request.page(index);
    if (std::max(page.width(), page.height()) > kLargestSide) {
      throw Error(ErrorCode::LimitExceeded, "an icon holds at most 256 pixels a side");
    }
    frames.push_back(frameOf(withAlpha(page), context));
  }
  std::ranges::reverse(frames);
  return frames;
}

/// Icons and cursors differ only in what the directory says of each entry.
class IconDirectoryFormat : public Format {
 public:
  using Format::Format;

  // The signature is mostly zeros, and a cursor's is also how a TGA file starts.
  Match sniff(ByteSpan head) const override {
    if (head.size() < kIcoHeaderSize + kIcoEntrySize || Format::sniff(head) == Match::No) return Match::No;
    ByteReader reader(head.subspan(4), std::endian::little);
    const size_t count = reader.u16();
    reader.skip(8);
    const uint32_t length = reader.u32();
    const uint32_t offset = reader.u32();
    const bool isPlausible = length > 0 && length < 1 << 26 && offset >= kIcoHeaderSize + count * kIcoEntrySize;
    return count > 0 && isPlausible ? Match::Yes : Match::No;
  }

  std::unique_ptr<Reader> open(const Source& source, const Value& /*options*/, Context& /*context*/) const override {
    return openIco(source);
  }
};

class CurFormat final : public IconDirectoryFormat {
 public:
  CurFormat()
      : IconDirectoryFormat({.name = "cur",
                             .title = "Windows cursor",
                             .mimeTypes = {"image/x-win-bitmap"},
                             .extensions = {"cur"},
                             .signatures = {{0, kCursorSignature}},
                             .holds = {.alpha = true},
                             .can = {.load = true}}) {}
};

class IcoFormat final : public IconDirectoryFormat {
 public:
  IcoFormat()
      : IconDirectoryFormat({.name = "ico",
                             .title = "ICO",
                             .mimeTypes = {"image/vnd.microsoft.icon", "image/x-icon", "image/x-ico"},
                             .extensions = {"ico"},
                             .signatures = {{0, kIconSignature}},
                             .holds = {.alpha = true},
                             .can = {.load = true, .save = true}}) {}

  void save(const SaveRequest& request, Target& target, Context& context) const override {
    const std::vector<Frame> frames = entriesOf(request, context);
    ByteWriter directory(std::endian::little);
    directory.text(kIconSignature);
    directory.u16(frames.size());
    Buffer entries;
    for (const Frame& frame : frames) {
      const Size size = frame.layout.size;
      // Every reader of icons knows bitmaps; every reader of the largest size knows PNG.
      const bool isLargest = std::max(size.width, size.height) == kLargestSide;
      const SharedBytes entry = isLargest ? asPng(frame, context) : asDib(frame);
      directory.u8(size.width % kLargestSide);
      directory.u8(size.height % kLargestSide);
      directory.zeros(2);
      directory.u16(1);
      directory.u16(32);
      directory.u32(entry.size());
      directory.u32(kIcoHeaderSize + kIcoEntrySize * frames.size() + entries.size());
      entries.append(entry.span());
    }
    target.write(directory.span());
    target.write(entries.span());
  }
};

const RegisterFormat<IcoFormat> kIconRegistration;
const RegisterFormat<CurFormat> kCursorRegistration;

}  // namespace
}  // namespace pixmill
