#pragma once

#include <bit>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "core/bytes.h"

namespace pixmill::tiff {

enum Tag : uint16_t {
  kSubfileType = 254,
  kOldSubfileType = 255,
  kWidth = 256,
  kHeight = 257,
  kBitsPerSample = 258,
  kCompression = 259,
  kPhotometric = 262,
  kFillOrder = 266,
  kStripOffsets = 273,
  kOrientation = 274,
  kSamplesPerPixel = 277,
  kRowsPerStrip = 278,
  kStripSizes = 279,
  kXResolution = 282,
  kYResolution = 283,
  kPlanarConfiguration = 284,
  kPageNumber = 297,
  kPredictor = 317,
  kColourMap = 320,
  kTileWidth = 322,
  kTileHeight = 323,
  kTileOffsets = 324,
  kTileSizes = 325,
  kInkSet = 332,
  kExtraSamples = 338,
  kSampleFormat = 339,
  kJpegTables = 347,
  kOldJpegProcess = 512,
  kOldJpegStream = 513,
  kOldJpegRestartInterval = 515,
  kOldJpegStepTables = 519,
  kOldJpegDcTables = 520,
  kOldJpegAcTables = 521,
  kLumaWeights = 529,
  kChromaStep = 530,
  kBlackAndWhite = 532,
  kExifDirectory = 34665,
  kIccProfile = 34675,
  kGpsDirectory = 34853,
  kMakerNote = 37500,
  kInteropDirectory = 40965,
  kNoDataValue = 42113,
};

enum Type : uint16_t { kByte = 1, kAscii = 2, kShort = 3, kLong = 4, kRational = 5, kUndefined = 7, kLong8 = 16 };
/// EXIF 3 has it for text.
constexpr uint16_t kUtf8 = 129;

struct Layout {
  std::endian order = std::endian::little;
  bool isBig = false;

  size_t offsetSize() const { return isBig ? 8 : 4; }
  /// Where the file's header keeps the offset of the first directory.
  size_t firstLink() const { return offsetSize(); }
  /// Throws `limit-exceeded` for an offset that the layout cannot state.
  Buffer offsetBytes(uint64_t offset) const;
};

struct Field {
  uint16_t type = 0;
  uint64_t count = 0;
  /// Where the values lie in the file, unless `values` holds them.
  uint64_t offset = 0;
  SharedBytes values;

  uint64_t byteCount() const;
};

/// The fields of a page, or of its EXIF, by tag.
using Directory = std::map<uint16_t, Field>;

/// The structure of a TIFF file or an EXIF block. What lies outside it throws `truncated`.
class Structure {
 public:
  using Slice = std::function<SharedBytes(uint64_t offset, uint64_t length)>;

  explicit Structure(Slice slice);

  const Layout& layout() const { return layout_; }
  uint64_t firstOffset() const;
  /// Fields that are empty or of no known type are left out.
  Directory directoryAt(uint64_t offset) const;
  /// The length of the directory at `offset`, up to its link to the next.
  uint64_t lengthAt(uint64_t offset) const { return countSize() + numberAt(offset, countSize()) * entrySize(); }
  /// The offset of the directory after the one at `offset`, or 0.
  uint64_t offsetAfter(uint64_t offset) const;

  /// Empty for a field that is absent or holds no integers.
  std::vector<uint64_t> numbers(const Directory& directory, Tag tag) const;
  /// The first value of any numeric type, such as a density.
  double real(const Directory& directory, Tag tag, double fallback) const;
  uint64_t number(const Directory& directory, Tag tag, uint64_t fallback) const;
  /// The field with its values in memory, in this byte order.
  Field loaded(const Field& field, std::endian order) const;

 private:
  uint64_t numberAt(uint64_t offset, size_t size) const;
  std::vector<uint64_t> firstNumbers(const Directory& directory, Tag tag, uint64_t most) const;
  size_t countSize() const { return layout_.isBig ? 8 : 2; }
  size_t entrySize() const { return layout_.isBig ? 20 : 12; }

  Slice slice_;
  Layout layout_;
};

/// One value of any numeric type, from a field whose `values` are in memory in this byte order. Empty for text, for an
/// index past the end and for a fraction over zero.
std::optional<double> numberIn(const Field& field, std::endian order, size_t index = 0);

/// For a field whose `values` are in memory.
Field reordered(const Field& field, std::endian from, std::endian to);

Field fieldOf(Type type, const std::vector<uint64_t>& numbers, const Layout& layout);
Field offsetField(const std::vector<uint64_t>& offsets, const Layout& layout);

struct EncodedDirectory {
  Buffer bytes;
  /// Where in the file the offset of the next directory goes. It is written as 0.
  uint64_t link = 0;
};

/// A directory, and after it the values that are in memory, to stand at the even `offset` of a file.
EncodedDirectory encode(const Directory& directory, uint64_t offset, const Layout& layout);

}  // namespace pixmill::tiff
