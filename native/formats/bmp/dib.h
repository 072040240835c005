#pragma once

#include <cstdint>

#include "core/byte_writer.h"
#include "core/geometry.h"
#include "formats/packed_pixels.h"
#include "metadata/metadata.h"

namespace pixmill {

/// The header and colours of a device-independent bitmap, which is the body of a BMP file and of an icon.
struct Dib {
  static constexpr uint32_t kCoreHeaderSize = 12;
  static constexpr uint32_t kInfoHeaderSize = 40;
  static constexpr uint32_t kV5HeaderSize = 124;
  /// Enough bytes to tell `headerLength`, in any version.
  static constexpr size_t kLeadSize = 20;

  /// Whether some version of the header has this size.
  static bool isHeaderSize(uint32_t size);
  /// The length of the header, with any masks that follow it.
  static size_t headerLength(ByteSpan lead);

  /// `header` has at least `headerLength` bytes. In an icon, the fourth byte of a pixel is alpha.
  explicit Dib(ByteSpan header, bool isIcon = false);
  /// Takes as many colours as `table` holds.
  void readPalette(ByteSpan table);

  uint64_t paletteBytes() const { return uint64_t{colourCount} * paletteEntryBytes; }
  uint64_t stride() const { return strideOf(size.width, bits); }
  static uint64_t strideOf(int width, int bits) { return (static_cast<uint64_t>(width) * bits + 31) / 32 * 4; }
  /// A run-length row is first expanded to one byte an index, or to three a colour.
  void unpackRow(ByteSpan row, int channels, uint8_t* to) const;

  Size size;
  bool isTopDown = false;
  int bits = 0;
  bool isRunLength = false;
  bool hasAlpha = false;
  uint32_t colourCount = 0;
  int paletteEntryBytes = 4;
  /// Only the density.
  Metadata metadata;
  /// From the start of the header; the size is 0 without an embedded profile.
  uint32_t profileOffset = 0;
  uint32_t profileSize = 0;
  Palette palette;
  BitFields fields;
};

/// The 40 bytes that start every header since Windows 3, for bottom-up rows.
struct DibFields {
  uint32_t headerSize = Dib::kInfoHeaderSize;
  Size size;
  int bits = 0;
  bool hasMasks = false;
  uint64_t pixelBytes = 0;
  double xDensity = 0;
  double yDensity = 0;
};

void writeDibFields(const DibFields& fields, ByteWriter& writer);

}  // namespace pixmill
