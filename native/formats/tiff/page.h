#pragma once

#include <array>
#include <vector>

#include "core/error.h"
#include "core/pixel_layout.h"
#include "metadata/tiff_directory.h"

namespace pixmill::tiff {

enum class Compression : uint16_t {
  None = 1,
  Lzw = 5,
  OldJpeg = 6,
  Jpeg = 7,
  Deflate = 8,
  PackBits = 32773,
  OldDeflate = 32946,
  Lzma = 34925,
  Zstandard = 50000,
  Webp = 50001,
};

enum class Photometric : uint16_t {
  WhiteIsZero = 0,
  BlackIsZero = 1,
  Rgb = 2,
  Palette = 3,
  Mask = 4,
  Inks = 5,
  YCbCr = 6,
  SignedLab = 8,
  OffsetLab = 9,
  LogLuminance = 32844,
  LogLuv = 32845,
};

enum class SampleFormat : uint16_t { Missing = 0, Unsigned = 1, Signed = 2, Float = 3, Undefined = 4 };
enum class Predictor : uint16_t { None = 1, Horizontal = 2, Float = 3 };

/// How one page stores its pixels. A segment is a strip or a tile.
struct Page {
  /// Throws `corrupt` or `unsupported-feature`.
  Page(const Structure& file, const Directory& fields);

  Size size;
  Compression compression;
  Predictor predictor = Predictor::None;
  bool isLowBitFirst;
  std::endian order;
  bool isTiled;
  Size segmentSize;

  /// Of the samples that the decompressor gives, which for JPEG is not always what the file states.
  Photometric photometric;
  SampleFormat format;
  int bits;
  int samples;
  bool hasSeparatePlanes;
  /// -1 for none.
  int alphaSample = -1;
  bool isAlphaAssociated = false;

  /// The JPEG data is YCbCr, and is decoded to RGB.
  bool isJpegYCbCr = false;
  // These three are for YCbCr: TIFF 6.0, sections 20 and 21.
  Size chromaStep{1, 1};
  std::array<double, 3> lumaWeights{0.299, 0.587, 0.114};
  std::array<double, 6> blackAndWhite{0, 255, 128, 255, 128, 255};
  std::vector<std::array<uint8_t, 3>> palette;

  /// The samples before any extra ones.
  int colourSamples() const;
  bool hasExtraChannels() const { return samples > colourSamples() + (alphaSample >= 0 ? 1 : 0); }
  bool isLab() const { return photometric == Photometric::SignedLab || photometric == Photometric::OffsetLab; }
  /// The fax codes and a few rare ones, which the libtiff inside libvips decodes.
  bool needsLibtiff() const;
  /// What it is decoded to.
  PixelLayout layout() const;

  int samplesInSegment() const { return hasSeparatePlanes ? 1 : samples; }
  size_t storedRowBytes() const { return (uint64_t{1} * segmentSize.width * samplesInSegment() * bits + 7) / 8; }
  Size segmentCount() const {
    return {(size.width - 1) / segmentSize.width + 1, (size.height - 1) / segmentSize.height + 1};
  }

 private:
  void readSegmentation(const Structure& file, const Directory& fields);
  void readExtraSamples(const Structure& file, const Directory& fields);
  void readPalette(const Structure& file, const Directory& fields);
  void readYCbCr(const Structure& file, const Directory& fields);
  void checkSupport() const;
};

/// Empty when a side is not stated.
Size sizeOfPage(const Structure& file, const Directory& fields);
/// `kind` and `remedy` read like "with JBIG compression" and "with Deflate or LZW".
Error unsupportedTiff(const std::string& kind, const std::string& remedy);

}  // namespace pixmill::tiff
