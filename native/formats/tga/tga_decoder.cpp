#include "formats/tga/tga_decoder.h"

#include <algorithm>
#include <cstring>

#include "core/byte_reader.h"
#include "core/content_kind.h"
#include "core/source.h"
#include "formats/frame.h"
#include "formats/packed_pixels.h"
#include "formats/queued_decoder.h"

namespace pixmill {
namespace {

bool isColourDepth(int bits) { return bits == 15 || bits == 16 || bits == 24 || bits == 32; }

BitFields fieldsFor(int bits, bool hasAlpha) {
  if (bits <= 16) return {2, {0x7c00, 0x03e0, 0x001f, hasAlpha ? 0x8000U : 0}};
  return {bits / 8, {0xff0000, 0xff00, 0xff, hasAlpha ? 0xff000000 : 0}};
}

class TgaDecoder final : public QueuedDecoder {
 public:
  explicit TgaDecoder(Context& context) : QueuedDecoder(context) {}

  uint64_t leastInputSize() const override {
    const uint64_t pixels = header_.size.area();
    return tga_->isRunLength ? pixels / kTgaLongestPacket * (1 + pixelBytes_) : pixels * pixelBytes_;
  }

  void completeHeader(Header& header, const Source& source) const override {
    constexpr std::string_view kSignature{"TRUEVISION-XFILE.\0", 18};
    constexpr uint64_t kFooterSize = 8 + kSignature.size();
    // The author and four lines of comments begin the extension area.
    constexpr uint64_t kTextsSize = 41 + 324;
    const auto hasText = [&](uint64_t offset, uint64_t length) {
      if (offset + length > source.size()) return false;
      return textOf(source.slice(offset, length).span()).find_first_not_of(std::string_view(" \0", 2)) !=
             std::string_view::npos;
    };
    if (hasText(TgaHeader::kSize, tga_->idLength)) header.contents.push_back({ContentKind::MakerData, "image ID"});
    if (source.size() < kFooterSize) return;
    const SharedBytes footer = source.slice(source.size() - kFooterSize, kFooterSize);
    if (!textOf(footer.span()).ends_with(kSignature)) return;
    ByteReader offsets(footer.span(), std::endian::little);
    if (const uint64_t extension = offsets.u32(); extension != 0 && hasText(extension + 2, kTextsSize)) {
      header.contents.push_back({ContentKind::UnknownBlock, "author and comments"});
    }
    if (offsets.u32() != 0) header.contents.push_back({ContentKind::UnknownBlock, "developer area"});
  }

 private:
  bool parseHeader() override {
    if (!tga_) {
      if (!input_.has(TgaHeader::kSize)) return false;
      tga_ = std::make_unique<TgaHeader>(input_.take(TgaHeader::kSize));
      if (!tga_->isValid()) throw corruptError("its header describes no kind of TGA");
      input_.skip(tga_->idLength);
    }
    if (!input_.has(tga_->paletteBytes())) return false;
    const ByteSpan table = input_.take(tga_->paletteBytes());

    header_.size = tga_->size;
    header_.indexed = tga_->kind == TgaHeader::kIndexed;
    pixelBytes_ = (tga_->bits + 7) / 8;
    if (tga_->kind == TgaHeader::kGrey) {
      header_.model = ColourModel::Grey;
      header_.hasAlpha = tga_->bits == 16;
      return true;
    }
    const int bits = header_.indexed ? tga_->colourBits : tga_->bits;
    header_.hasAlpha = bits == 32 || (bits == 16 && tga_->alphaBits() == 1);
    isAlphaInDoubt_ = header_.hasAlpha && (bits == 16 || tga_->alphaBits() == 0);
    fields_ = fieldsFor(bits, header_.hasAlpha);
    if (header_.indexed) {
      palette_ = Buffer(static_cast<size_t>(tga_->colourCount) * 4);
      fields_.unpack(table.data(), tga_->colourCount, 4, palette_.data());
    }
    return true;
  }

  bool decodeRows(RowSink& sink) override {
    if (row_.size() == 0) {
      row_ = Buffer(layoutOf(header_).rowBytes());
      sink.beginFrame(layoutOf(header_));
    }
    const size_t stride = pixelBytes_ * header_.size.width;
    while (y_ < header_.size.height) {
      if (tga_->isRunLength) {
        if (!expandPackets(stride)) return false;
        yieldRow(expanded_.data(), sink);
        // A packet may run on into the next row.
        std::memmove(expanded_.data(), expanded_.data() + stride, expanded_.size() - stride);
        expanded_.resize(expanded_.size() - stride);
      } else {
        if (!input_.has(stride)) return false;
        yieldRow(input_.take(stride).data(), sink);
      }
    }
    sink.endFrame();
    return true;
  }

  bool expandPackets(size_t stride) {
    while (expanded_.size() < stride) {
      if (!input_.has(1)) return false;
      const bool isRepeated = (input_.pending()[0] & kTgaRepeat) != 0;
      const size_t bytes = (input_.pending()[0] % kTgaLongestPacket + 1) * pixelBytes_;
      const size_t stored = isRepeated ? pixelBytes_ : bytes;
      if (!input_.has(1 + stored)) return false;
      expanded_.append(input_.take(1 + stored).subspan(1));
      expanded_.resize(expanded_.size() + bytes - stored);
      uint8_t* packet = expanded_.data() + expanded_.size() - bytes;
      for (size_t i = stored; i < bytes; i++) packet[i] = packet[i - pixelBytes_];
    }
    return true;
  }

  void yieldRow(const uint8_t* packed, RowSink& sink) {
    const int channels = layoutOf(header_).channels();
    if (header_.indexed) {
      lookUp(packed, channels);
    } else if (header_.model == ColourModel::Grey) {
      std::memcpy(row_.data(), packed, row_.size());
    } else {
      fields_.unpack(packed, header_.size.width, channels, row_.data());
    }
    if ((tga_->descriptor & TgaHeader::kRightToLeft) != 0) mirror(channels);
    if (isAlphaInDoubt_) settleAlpha(sink);
    sink.row(placeOf(y_++), row_.span());
  }

  int placeOf(int y) const { return (tga_->descriptor & TgaHeader::kTopDown) != 0 ? y : header_.size.height - 1 - y; }

  void lookUp(const uint8_t* indices, int channels) {
    uint8_t* to = row_.data();
    for (int x = 0; x < header_.size.width; x++, indices += pixelBytes_, to += channels) {
      const int index = (pixelBytes_ == 2 ? indices[0] | indices[1] << 8 : indices[0]) - tga_->firstColour;
      if (index < 0 || index >= tga_->colourCount)
        throw corruptError("a pixel has a colour that is not in the palette");
      // A fourth byte too many lands on the next pixel, or in the buffer's slack.
      std::memcpy(to, palette_.data() + index * 4, 4);
    }
  }

  void mirror(int channels) {
    uint8_t* left = row_.data();
    for (uint8_t* right = left + row_.size() - channels; left < right; left += channels, right -= channels) {
      std::swap_ranges(left, left + channels, right);
    }
  }

  /// Many writers fill an alpha that they do not mean with zeros, so rows are opaque until one has any other value.
  void settleAlpha(RowSink& sink) {
    for (size_t i = 3; i < row_.size() && isAlphaInDoubt_; i += 4) isAlphaInDoubt_ = row_.data()[i] == 0;
    if (isAlphaInDoubt_) {
      for (size_t i = 3; i < row_.size(); i += 4) row_.data()[i] = 255;
      return;
    }
    const Buffer transparent = Buffer::zeroed(row_.size());
    for (int y = 0; y < y_; y++) sink.row(placeOf(y), transparent.span());
  }

  std::unique_ptr<TgaHeader> tga_;
  size_t pixelBytes_ = 0;
  BitFields fields_;
  /// RGBA.
  Buffer palette_;
  bool isAlphaInDoubt_ = false;
  Buffer expanded_;
  Buffer row_;
  int y_ = 0;
};

}  // namespace

TgaHeader::TgaHeader(ByteSpan bytes) {
  ByteReader reader(bytes, std::endian::little);
  idLength = reader.u8();
  paletteKind = reader.u8();
  const int type = reader.u8();
  kind = type & ~kRunLength;
  isRunLength = (type & kRunLength) != 0;
  firstColour = reader.u16();
  colourCount = reader.u16();
  colourBits = reader.u8();
  reader.skip(4);
  size = {reader.u16(), reader.u16()};
  bits = reader.u8();
  descriptor = reader.u8();
}

bool TgaHeader::isValid() const {
  const bool isInterleaved = descriptor >= 0x40;
  if (size.empty() || isInterleaved || alphaBits() > 8 || paletteKind > 1) return false;
  if (colourCount > 0 && !isColourDepth(colourBits)) return false;
  if (kind == kColour) return isColourDepth(bits);
  const bool hasPalette = paletteKind == 1 && colourCount > 0;
  return (bits == 8 || bits == 16) && (kind == kGrey || (kind == kIndexed && hasPalette));
}

std::unique_ptr<Decoder> newTgaDecoder(Context& context) { return std::make_unique<TgaDecoder>(context); }

}  // namespace pixmill
