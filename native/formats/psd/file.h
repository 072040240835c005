#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/context.h"
#include "formats/layered/point.h"
#include "formats/layered/source_cursor.h"

// The structure of a PSD or PSB file, as "Adobe Photoshop File Formats Specification" names it. Pixels stay on disk.

namespace pixmill::psd {

using layered::Extent;
using layered::Point;

enum class Mode { Bitmap = 0, Grey = 1, Indexed = 2, Rgb = 3, Cmyk = 4, Multichannel = 7, Duotone = 8, Lab = 9 };
enum class Compression { Raw = 0, Rle = 1, Zip = 2, ZipWithPrediction = 3 };

namespace resource {
constexpr uint16_t kResolution = 1005;
constexpr uint16_t kChannelNames = 1006;
constexpr uint16_t kCurrentLayer = 1024;
constexpr uint16_t kIptc = 1028;
constexpr uint16_t kGlobalAngle = 1037;
constexpr uint16_t kProfile = 1039;
constexpr uint16_t kUnicodeChannelNames = 1045;
constexpr uint16_t kTransparentIndex = 1047;
constexpr uint16_t kGlobalAltitude = 1049;
constexpr uint16_t kChannelIds = 1053;
constexpr uint16_t kVersionInfo = 1057;
constexpr uint16_t kExif = 1058;
constexpr uint16_t kXmp = 1060;
constexpr uint16_t kLayerComps = 1065;
constexpr uint16_t kSelectedLayers = 1069;
}  // namespace resource

struct Resource {
  uint16_t id = 0;
  SharedBytes data;
  std::string name;
  std::string signature = "8BIM";
};

/// "Additional layer information".
struct Block {
  std::string key;
  SharedBytes data;
};

/// The same for the whole document. These hold patterns and placed files, and can be huge.
struct DocumentBlock {
  std::string signature;
  std::string key;
  Extent data;
};

struct Channel {
  static constexpr int kAlpha = -1;
  static constexpr int kMask = -2;
  /// The painted mask, when `kMask` is taken by the rendering of a vector mask.
  static constexpr int kRealMask = -3;

  int id = 0;
  /// Starts with the `Compression`.
  Extent data;
};

enum class Section { Layer = 0, OpenGroup = 1, ClosedGroup = 2, GroupEnd = 3 };

struct Record {
  static constexpr uint8_t kHidden = 2;
  /// Photoshop draws the layer from its blocks, not from its pixels.
  static constexpr uint8_t kPixelsIrrelevant = 16;

  Rect bounds;
  std::vector<Channel> channels;
  std::string blendKey = "norm";
  uint8_t opacity = 255;
  uint8_t clipping = 0;
  uint8_t flags = 8;
  SharedBytes maskData;
  SharedBytes blendRanges;
  /// In the writer's code page; the block "luni" has the real one.
  std::string name;
  std::vector<Block> blocks;

  const Channel* channel(int id) const;
  /// The data of the first block with one of these keys; null when there is none.
  const SharedBytes* block(std::initializer_list<std::string_view> keys) const;
  /// The first byte of a block.
  int setting(std::string_view key, int fallback) const;
  Section section() const;
};

struct File {
  explicit File(Source from) : source(std::move(from)) {}

  Source source;
  /// PSB, in which many lengths are twice as wide.
  bool large = false;
  Size size;
  int channelCount = 0;
  int depth = 8;
  Mode mode = Mode::Rgb;
  /// A palette, duotone inks or HDR toning.
  SharedBytes modeData;
  std::vector<Resource> resources;
  /// Bottom first; a group's layers lie between a `GroupEnd` and the group's own record.
  std::vector<Record> records;
  /// The file says outright that the flat picture's first extra channel is its transparency.
  bool declaresTransparency = false;
  SharedBytes globalMask;
  std::vector<DocumentBlock> blocks;
  /// The flat picture and the extra channels. Starts with the `Compression`.
  Extent merged;

  /// Empty when there is none.
  SharedBytes resource(uint16_t id) const;
};

File parseFile(const Source& source, Context& context);
layered::SourceCursor cursorAt(const File& file, const Extent& data);

/// Whether a block's length takes 8 bytes in a PSB file.
bool hasWideLength(std::string_view key);
/// Top, left, bottom and right.
Rect readRect(ByteReader& reader);
/// A count, and that many UTF-16 units.
std::string readUnicode(ByteReader& reader);

}  // namespace pixmill::psd
