#include "formats/ico/ico_reader.h"

#include <algorithm>
#include <tuple>

#include "core/byte_reader.h"
#include "core/content_kind.h"
#include "formats/bmp/dib.h"
#include "formats/frame.h"
#include "formats/registry.h"
#include "picture/samples.h"

namespace pixmill {
namespace {

/// The start of a PNG up to its colour type. Any bitmap with pixels is longer too.
constexpr size_t kEntryLeadSize = 26;
constexpr size_t kMostSizes = 64;

/// The directory's own sizes and depths are often wrong, so these come from the entry's picture.
struct Entry {
  uint64_t offset = 0;
  uint64_t length = 0;
  bool isPng = false;
  Size size;
  int bits = 0;
};

void measurePng(ByteSpan lead, Entry& entry) {
  ByteReader reader(lead.subspan(16));
  entry.size = {reader.i32(), reader.i32()};
  // Whatever its colour type, a PNG entry is the full-colour picture, stored as compactly as it allows.
  entry.bits = 32;
}

void measureDib(ByteSpan lead, Entry& entry) {
  ByteReader reader(lead, std::endian::little);
  const uint32_t headerSize = reader.u32();
  if (!Dib::isHeaderSize(headerSize)) return;
  const auto side = [&] { return headerSize == Dib::kCoreHeaderSize ? int{reader.u16()} : reader.i32(); };
  // The height counts the mask too.
  entry.size = {side(), side() / 2};
  reader.skip(2);
  entry.bits = reader.u16();
}

std::vector<Entry> readDirectory(const Source& source) {
  const size_t count = ByteReader(source.slice(4, 2).span(), std::endian::little).u16();
  const SharedBytes directory = source.slice(kIcoHeaderSize, count * kIcoEntrySize);
  ByteReader reader(directory.span(), std::endian::little);
  std::vector<Entry> entries(count);
  for (Entry& entry : entries) {
    reader.skip(8);
    entry.length = reader.u32();
    entry.offset = reader.u32();
    const SharedBytes lead = source.slice(entry.offset, kEntryLeadSize);
    entry.isPng = textOf(lead.span()).starts_with("\x89PNG");
    (entry.isPng ? measurePng : measureDib)(lead.span(), entry);
  }
  std::erase_if(entries, [](const Entry& entry) { return entry.size.empty(); });
  if (entries.empty()) throw corruptError("it holds no picture");
  return entries;
}

/// A set bit of the mask is transparent. Its rows are bottom-up too.
void applyMask(ByteSpan mask, Size size, uint8_t* rgba) {
  const uint64_t stride = Dib::strideOf(size.width, 1);
  for (int y = size.height - 1; y >= 0; y--) {
    for (int x = 0; x < size.width; x++, rgba += 4) rgba[3] = (mask[stride * y + x / 8] & 0x80 >> x % 8) != 0 ? 0 : 255;
  }
}

Frame decodeDib(const Source& source, const Entry& entry) {
  Dib dib(source.slice(entry.offset, std::min<uint64_t>(Dib::kV5HeaderSize, source.size() - entry.offset)).span(),
          true);
  if (dib.isRunLength) throw corruptError("an icon's bitmap is compressed");
  const uint64_t paletteOffset = entry.offset + Dib::headerLength(source.slice(entry.offset, kEntryLeadSize).span());
  dib.readPalette(source.slice(paletteOffset, dib.paletteBytes()).span());
  const uint64_t pixelOffset = paletteOffset + dib.paletteBytes();
  const SharedBytes packed = source.slice(pixelOffset, dib.stride() * entry.size.height);

  const FrameLayout layout{entry.size, ColourModel::Rgb, true};
  Buffer pixels(layout.rowBytes() * entry.size.height);
  for (int y = 0; y < entry.size.height; y++) {
    dib.unpackRow(packed.span().subspan(dib.stride() * (entry.size.height - 1 - y)), 4,
                  pixels.data() + layout.rowBytes() * y);
  }
  // Icons from before Windows XP leave the alpha of 32-bit pixels zero.
  bool usesAlpha = false;
  for (size_t i = 3; i < pixels.size() && dib.hasAlpha && !usesAlpha; i += 4) usesAlpha = pixels.data()[i] != 0;
  if (!usesAlpha) {
    const uint64_t maskOffset = pixelOffset + packed.size();
    const uint64_t maskBytes = Dib::strideOf(entry.size.width, 1) * entry.size.height;
    const bool isLeftOut = maskOffset == entry.offset + entry.length;
    const SharedBytes mask = isLeftOut ? SharedBytes(Buffer::zeroed(maskBytes)) : source.slice(maskOffset, maskBytes);
    applyMask(mask.span(), entry.size, pixels.data());
  }
  return {layout, SharedBytes(std::move(pixels))};
}

class IcoReader final : public Reader {
 public:
  explicit IcoReader(const Source& source) : source_(source), entries_(readDirectory(source)) {
    best_ = *std::ranges::max_element(entries_, {},
                                      [](const Entry& entry) { return std::tuple(entry.size.area(), entry.bits); });
    header_.size = best_.size;
    header_.hasAlpha = true;
    Value::Array sizes;
    for (const Entry& entry : entries_) {
      sizes.emplace_back(Value::Object{{"width", entry.size.width}, {"height", entry.size.height}});
      const Content icon{ContentKind::IconSize,
                         std::to_string(entry.size.width) + "x" + std::to_string(entry.size.height)};
      const bool isNew =
          header_.contents.size() < kMostSizes && std::ranges::find(header_.contents, icon) == header_.contents.end();
      if (entry.size != best_.size && isNew) header_.contents.push_back(icon);
    }
    header_.details.set("sizes", std::move(sizes));
  }

  const Header& header() const override { return header_; }

  VImage load(const LoadRequest& request, Context& context) const override {
    const Entry& entry = request.wanted.empty() ? best_ : smallestCovering(request.wanted);
    context.checkSize(entry.size);
    if (!entry.isPng) return pictureOf(decodeDib(source_, entry), {}, context);
    const Source png(source_.slice(entry.offset, entry.length));
    const std::shared_ptr<const Reader> reader = formatNamed("png")->open(png, {}, context);
    return inMemory(withAlpha(reader->load({}, context)), context);
  }

  bool looksTruncated() const override { return best_.offset + best_.length > source_.size(); }

 private:
  const Entry& smallestCovering(Size wanted) const {
    const Entry* chosen = &best_;
    for (const Entry& entry : entries_) {
      const auto [width, height] = entry.size;
      const bool isAlike =
          entry.bits >= best_.bits && int64_t{width} * best_.size.height == int64_t{height} * best_.size.width;
      if (isAlike && width >= wanted.width && height >= wanted.height && width < chosen->size.width) chosen = &entry;
    }
    return *chosen;
  }

  Source source_;
  std::vector<Entry> entries_;
  Entry best_;
  Header header_;
};

}  // namespace

std::unique_ptr<Reader> openIco(const Source& source) { return std::make_unique<IcoReader>(source); }

}  // namespace pixmill
