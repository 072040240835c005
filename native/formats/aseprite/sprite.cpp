#include "formats/aseprite/sprite.h"

#include "core/unicode.h"
#include "formats/layered/bounds.h"

namespace pixmill::aseprite {
namespace {

using layered::SourceCursor;

constexpr uint16_t kFrameMagic = 0xF1FA;
constexpr uint16_t kOldPalette = 0x0004;
constexpr uint16_t kOldSixBitPalette = 0x0011;
constexpr uint16_t kLayer = 0x2004;
constexpr uint16_t kCel = 0x2005;
constexpr uint16_t kProfile = 0x2007;
constexpr uint16_t kPalette = 0x2019;
constexpr uint16_t kTileset = 0x2023;

std::string readString(SourceCursor& in) { return utf8Of(in.text(in.fields(2).u16())); }

Size readSize(ByteReader& in) {
  const int width = in.u16();
  return {width, in.u16()};
}

class Parser {
 public:
  Sprite parse(SourceCursor in) {
    ByteReader header = in.fields(128);
    header.skip(6);
    const int frameCount = header.u16();
    sprite_.size = readSize(header);
    const int depth = header.u16();
    if (frameCount == 0 || (depth != 8 && depth != 16 && depth != 32)) throw corruptError("its header is invalid");
    sprite_.pixelBytes = depth / 8;
    const uint32_t flags = header.u32();
    hasLayerOpacity_ = (flags & 1) != 0;
    sprite_.isolatesGroups = (flags & 2) != 0;
    const int usualDuration = header.u16();
    header.skip(8);
    sprite_.transparentIndex = header.u8();
    for (int i = 0; i < frameCount; i++) {
      const uint32_t length = in.fields(4).u32();
      if (length < 16) throw corruptError("a frame is invalid");
      readFrame(in.section(length - 4), usualDuration);
    }
    return std::move(sprite_);
  }

 private:
  void readFrame(SourceCursor in, int usualDuration) {
    ByteReader header = in.fields(12);
    if (header.u16() != kFrameMagic) throw corruptError("a frame is invalid");
    const uint32_t oldCount = header.u16();
    const int duration = header.u16();
    header.skip(2);
    const uint32_t newCount = header.u32();
    sprite_.frames.push_back({duration > 0 ? duration : usualDuration, {}, {}});
    for (uint32_t count = newCount > 0 ? newCount : oldCount; count > 0 && in.remaining() > 0; count--) {
      ByteReader chunk = in.fields(6);
      const uint32_t length = chunk.u32();
      const uint16_t type = chunk.u16();
      if (length < 6) throw corruptError("a chunk is invalid");
      readChunk(type, in.section(length - 6));
    }
    if (!shared_ || *shared_ != palette_) shared_ = std::make_shared<const Palette>(palette_);
    sprite_.frames.back().palette = shared_;
  }

  void readChunk(uint16_t type, SourceCursor in) {
    if (type == kLayer) readLayer(in);
    if (type == kCel) readCel(in);
    if (type == kTileset) readTileset(in);
    if (type == kPalette) readPalette(in);
    if ((type == kOldPalette || type == kOldSixBitPalette) && !hasNewPalette_) readOldPalette(in, type != kOldPalette);
    if (type == kProfile && in.fields(16).u16() == 2) sprite_.profile = in.bytes(in.fields(4).u32());
  }

  void readLayer(SourceCursor& in) {
    enum { kVisible = 1, kBackground = 8, kReference = 64 };
    enum { kGroup = 1, kTilemap = 2 };
    if (sprite_.layers.size() > UINT16_MAX) throw corruptError("it has an absurd number of layers");
    ByteReader fields = in.fields(16);
    const int flags = fields.u16();
    const int type = fields.u16();
    const size_t level = fields.u16();
    fields.skip(4);
    Layer layer{.isGroup = type == kGroup,
                // A reference layer is a guide for the artist, and no part of the picture.
                .isVisible = (flags & (kVisible | kReference)) == kVisible,
                .isBackground = (flags & kBackground) != 0};
    if (!layer.isBackground && (!layer.isGroup || sprite_.isolatesGroups)) {
      layer.mode = fields.u16();
      if (hasLayerOpacity_) layer.opacity = fields.u8();
    }
    if (layer.mode >= std::ssize(kModeNames)) throw corruptError("a layer has an unknown blend mode");
    layer.name = readString(in);
    if (type == kTilemap) layer.tileset = in.fields(4).u32();

    const int index = static_cast<int>(sprite_.layers.size());
    openGroups_.resize(std::min(level, openGroups_.size()));
    (openGroups_.empty() ? sprite_.topLevel : sprite_.layers[openGroups_.back()].children).push_back(index);
    if (layer.isGroup) openGroups_.push_back(index);
    layered::checkGroupDepth(openGroups_.size());
    sprite_.layers.push_back(std::move(layer));
  }

  void readCel(SourceCursor& in) {
    ByteReader fields = in.fields(16);
    const int layer = fields.u16();
    Cel cel;
    cel.bounds.x = fields.i16();
    cel.bounds.y = fields.i16();
    cel.opacity = fields.u8();
    cel.type = static_cast<Cel::Type>(fields.u16());
    cel.zIndex = fields.i16();
    if (layer >= std::ssize(sprite_.layers) || cel.type > Cel::Type::Tilemap) throw corruptError("a cel is invalid");
    if (cel.type == Cel::Type::Linked) return link(cel, layer, in.fields(2).u16());

    ByteReader sides = in.fields(4);
    Size size = readSize(sides);
    if (cel.type == Cel::Type::Tilemap) size = readTilemap(in.fields(28), size, sprite_.layers[layer], cel);
    cel.bounds.width = size.width;
    cel.bounds.height = size.height;
    cel.data = in.skip(in.remaining());
    sprite_.frames.back().cels[layer] = cel;
  }

  void link(const Cel& link, int layer, size_t frame) {
    if (frame >= sprite_.frames.size() || !sprite_.frames[frame].cels.contains(layer)) return;
    Cel cel = sprite_.frames[frame].cels.at(layer);
    cel.bounds.x = link.bounds.x;
    cel.bounds.y = link.bounds.y;
    cel.opacity = link.opacity;
    cel.zIndex = link.zIndex;
    sprite_.frames.back().cels[layer] = cel;
  }

  /// Gives the size in pixels.
  Size readTilemap(ByteReader fields, Size tiles, const Layer& layer, Cel& cel) const {
    cel.tiles = tiles;
    cel.tileBytes = fields.u16() / 8;
    for (uint32_t& mask : cel.tileMasks) mask = fields.u32();
    const auto tileset = sprite_.tilesets.find(layer.tileset);
    if (tileset == sprite_.tilesets.end() || cel.tileBytes < 1 || cel.tileBytes > 4) {
      throw corruptError("a tilemap is invalid");
    }
    const Size tile = tileset->second.tileSize;
    return {layered::coordinate(1.0 * tiles.width * tile.width), layered::coordinate(1.0 * tiles.height * tile.height)};
  }

  void readTileset(SourceCursor& in) {
    enum { kLinksToFile = 1, kHasTiles = 2 };
    ByteReader fields = in.fields(32);
    const uint32_t id = fields.u32();
    const uint32_t flags = fields.u32();
    Tileset tileset;
    tileset.count = fields.u32();
    tileset.tileSize = readSize(fields);
    readString(in);
    if ((flags & kLinksToFile) != 0) in.skip(8);
    if ((flags & kHasTiles) != 0) tileset.data = in.skip(in.fields(4).u32());
    sprite_.tilesets.emplace(id, tileset);
  }

  void readPalette(SourceCursor& in) {
    hasNewPalette_ = true;
    ByteReader range = in.fields(20);
    range.skip(4);
    const uint32_t first = range.u32();
    const uint32_t last = std::min(range.u32(), 255U);
    for (uint32_t index = first; index <= last; index++) {
      ByteReader entry = in.fields(6);
      const bool hasName = (entry.u16() & 1) != 0;
      std::ranges::copy(entry.bytes(4), palette_[index].begin());
      if (hasName) readString(in);
    }
  }

  void readOldPalette(SourceCursor& source, bool hasSixBits) {
    ByteReader in = source.fields(source.remaining());
    size_t index = 0;
    for (int packets = in.u16(); packets > 0; packets--) {
      index += in.u8();
      for (int count = (in.u8() + 255) % 256 + 1; count > 0 && index < palette_.size(); count--, index++) {
        for (int c = 0; c < 3; c++) {
          const int value = in.u8();
          palette_[index][c] = static_cast<uint8_t>(hasSixBits ? value << 2 | value >> 4 : value);
        }
        palette_[index][3] = 255;
      }
    }
  }

  Sprite sprite_;
  bool hasLayerOpacity_ = false;
  bool hasNewPalette_ = false;
  Palette palette_{};
  std::shared_ptr<const Palette> shared_;
  std::vector<int> openGroups_;
};

}  // namespace

Sprite parseSprite(const Source& source) { return Parser().parse(SourceCursor(source, std::endian::little)); }

}  // namespace pixmill::aseprite
