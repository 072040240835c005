#include "formats/bmp/dib.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <cstdlib>
#include <string>

#include "core/byte_reader.h"

namespace pixmill {
namespace {

constexpr double kInchesPerMetre = 1 / 0.0254;

constexpr uint32_t kUncompressed = 0;
constexpr uint32_t kRle8 = 1;
constexpr uint32_t kRle4 = 2;
constexpr uint32_t kMasks = 3;
/// With any other depth, this means an embedded JPEG.
constexpr uint32_t kOs2Rle24 = 4;
constexpr uint32_t kAlphaMasks = 6;

constexpr size_t kCompressionAt = 16;
constexpr size_t kColourSpaceAt = 56;
constexpr size_t kProfileAt = 112;

Error unsupported(const std::string& what) {
  return {ErrorCode::UnsupportedFeature, "a bitmap with " + what + " cannot be read; save it as a 24-bit BMP or a PNG"};
}

/// Pixels per metre cannot state whole inches exactly: 11811 stands for 300.
double densityFrom(int32_t perMetre) {
  const double density = std::max(perMetre, 0) / kInchesPerMetre;
  return std::abs(density - std::round(density)) < 0.03 ? std::round(density) : std::round(density * 100) / 100;
}

bool isRunLengthCode(uint32_t compression, int bits) {
  return (compression == kRle8 && bits == 8) || (compression == kRle4 && bits == 4) ||
         (compression == kOs2Rle24 && bits == 24);
}

/// `reader` is at the masks, which are zero where the header has none.
BitFields::Masks masksFrom(ByteReader& reader, uint32_t compression, int bits, bool isIcon) {
  BitFields::Masks masks{reader.u32(), reader.u32(), reader.u32(), reader.u32()};
  if (compression == kMasks || compression == kAlphaMasks) {
    if (bits == 16) masks[3] &= 0xffff;
    if (bits != 24) return masks;
  }
  if (bits == 16) return {0x7c00, 0x03e0, 0x001f, 0};
  const bool hasAlpha = bits == 32 && (isIcon || masks[3] == 0xff000000);
  return {0xff0000, 0xff00, 0xff, hasAlpha ? 0xff000000 : 0};
}

}  // namespace

bool Dib::isHeaderSize(uint32_t size) {
  // OS/2 2 lets a header stop after any field.
  return size == kCoreHeaderSize || (size >= 16 && size <= 64 && size % 2 == 0) || size == 108 || size == kV5HeaderSize;
}

size_t Dib::headerLength(ByteSpan lead) {
  ByteReader reader(lead, std::endian::little);
  const uint32_t size = reader.u32();
  if (!isHeaderSize(size)) throw corruptError("its bitmap header is of no known version");
  if (size != kInfoHeaderSize) return size;
  reader.seek(kCompressionAt);
  const uint32_t compression = reader.u32();
  return size + (compression == kMasks ? 12 : compression == kAlphaMasks ? 16 : 0);
}

Dib::Dib(ByteSpan header, bool isIcon) {
  // Fields that this version lacks read as zero.
  std::array<uint8_t, kV5HeaderSize> padded{};
  const size_t length = headerLength(header);
  std::ranges::copy(ByteReader(header).bytes(length), padded.begin());
  ByteReader reader(padded, std::endian::little);

  const bool isCore = reader.u32() == kCoreHeaderSize;
  const int width = isCore ? reader.u16() : reader.i32();
  const int height = isCore ? reader.u16() : reader.i32();
  if (width <= 0 || height == 0 || height == INT_MIN) throw corruptError("it states no size");
  size = {width, std::abs(height)};
  isTopDown = height < 0;
  reader.skip(2);
  bits = reader.u16();
  const uint32_t compression = reader.u32();
  reader.skip(4);
  metadata.xDensity = densityFrom(reader.i32());
  metadata.yDensity = densityFrom(reader.i32());
  colourCount = reader.u32();
  reader.skip(4);

  isRunLength = isRunLengthCode(compression, bits);
  const bool hasMasks = (compression == kMasks || compression == kAlphaMasks) && bits >= 16;
  if (compression != kUncompressed && !isRunLength && !hasMasks) {
    throw unsupported("compression " + std::to_string(compression));
  }
  if (bits != 24 && (bits > 32 || !std::has_single_bit(static_cast<unsigned>(bits)))) {
    throw unsupported(std::to_string(bits) + " bits a pixel");
  }
  paletteEntryBytes = isCore ? 3 : 4;
  if (bits <= 8 && colourCount == 0) colourCount = 1U << bits;
  if (bits > 8) {
    const BitFields::Masks masks = masksFrom(reader, compression, bits, isIcon);
    fields = BitFields(bits / 8, masks);
    hasAlpha = masks[3] != 0;
  }

  reader.seek(kColourSpaceAt);
  if (reader.text(4) != "DEBM") return;
  reader.seek(kProfileAt);
  profileOffset = reader.u32();
  profileSize = reader.u32();
}

void Dib::readPalette(ByteSpan table) {
  const size_t count = std::min(table.size() / paletteEntryBytes, palette.colours.size());
  for (size_t i = 0; i < count; i++) swapRedAndBlue(&table[i * paletteEntryBytes], 3, 1, 4, palette.colours[i].data());
}

void Dib::unpackRow(ByteSpan row, int channels, uint8_t* to) const {
  if (bits > 8) return fields.unpack(row.data(), size.width, channels, to);
  unpackIndices(row, isRunLength ? 8 : bits, size.width, palette, channels, to);
}

void writeDibFields(const DibFields& fields, ByteWriter& writer) {
  writer.u32(fields.headerSize);
  writer.u32(fields.size.width);
  writer.u32(fields.size.height);
  writer.u16(1);
  writer.u16(fields.bits);
  writer.u32(fields.hasMasks ? kMasks : kUncompressed);
  writer.u32(fields.pixelBytes);
  for (const double density : {fields.xDensity, fields.yDensity}) {
    writer.u32(std::llround(std::min<double>(density * kInchesPerMetre, INT_MAX)));
  }
  writer.u32(fields.bits <= 8 ? 1U << fields.bits : 0);
  writer.u32(0);
}

}  // namespace pixmill
