#include "formats/xcf/parser.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <set>

namespace pixmill::xcf {
namespace {

constexpr size_t kMostProperties = 2'000'000;
/// CinePaint numbered its own, different formats from here on.
constexpr int kFirstForeignVersion = 100;

/// Reads a source a window at a time. No byte belongs to two structures, so a cursor that has read more than the file
/// holds is following pointers that overlap, and stops.
class Cursor {
 public:
  explicit Cursor(const Source& source) : source_(source), allowance_(source.size()) {}

  uint64_t position() const { return position_; }
  void seek(uint64_t position) { position_ = position; }

  /// Valid until the next call.
  ByteReader take(uint64_t length) {
    constexpr uint64_t kWindowBytes = 4096;
    if (position_ > source_.size() || length > source_.size() - position_) throw truncatedError();
    if (length > allowance_) throw corruptError("its structures overlap");
    allowance_ -= length;
    if (position_ < start_ || position_ + length > start_ + window_.size()) {
      start_ = position_;
      window_ = source_.slice(start_, std::min(std::max(length, kWindowBytes), source_.size() - start_));
    }
    position_ += length;
    return ByteReader(window_.span().subspan(position_ - length - start_, length));
  }

  uint32_t u32() { return take(4).u32(); }
  uint64_t pointer(int bytes) { return bytes == 8 ? take(8).u64() : u32(); }
  std::string text(uint64_t length) { return std::string(take(length).text(length)); }
  std::string string() {
    const std::string stored = text(u32());
    return stored.substr(0, stored.find('\0'));
  }

 private:
  const Source& source_;
  uint64_t allowance_;
  uint64_t position_ = 0;
  uint64_t start_ = 0;
  SharedBytes window_;
};

int versionFrom(std::string_view tag) {
  int version = 0;
  if (tag == "file") return version;
  const char* end = tag.data() + tag.size();
  if (tag[0] != 'v' || tag[1] == '-' || std::from_chars(tag.data() + 1, end, version).ptr != end) {
    throw corruptError("its version is not a number");
  }
  if (version >= kFirstForeignVersion) {
    throw Error(ErrorCode::UnsupportedFeature, "it is a CinePaint file; save it from CinePaint as TIFF");
  }
  return version;
}

/// Versions 4 to 6 came from development builds, and number the precisions in their own ways.
int precisionFrom(uint32_t stored, int version) {
  constexpr std::array kOfVersion4{150, 250, 300, 500, 600};
  if (version == 4) return stored < kOfVersion4.size() ? kOfVersion4.at(stored) : 0;
  if (stored >= 800) return 0;
  return static_cast<int>(version < 7 && stored >= 400 ? stored + 100 : stored);
}

SampleType sampleTypeOf(int precision) {
  switch (precision / 100) {
    case 1: return SampleType::U8;
    case 2: return SampleType::U16;
    case 3: return SampleType::U32;
    case 5: return SampleType::Half;
    case 6: return SampleType::Float;
    case 7: return SampleType::Double;
    default: throw corruptError("its precision is unknown");
  }
}

class Parser {
 public:
  Parser(const Source& source, Context& context) : source_(source), cursor_(source), context_(context) {}

  Structure parse() {
    readHeader();
    const std::vector<uint64_t> layers = pointerList();
    const std::vector<uint64_t> channels = pointerList();
    const auto paths = file_.version >= kVersionWithPathList ? pointerList() : std::vector<uint64_t>();
    for (const uint64_t position : layers) file_.layers.push_back(layerAt(position));
    for (const uint64_t position : channels) file_.channels.push_back(channelAt(position));
    for (const uint64_t position : paths) file_.paths.push_back(pathAt(position));
    return std::move(file_);
  }

 private:
  void readHeader() {
    if (cursor_.text(kMagic.size()) != kMagic) throw corruptError("it does not start as an XCF file does");
    file_.version = versionFrom(cursor_.text(5).substr(0, 4));
    file_.size = size();
    context_.checkSize(file_.size);

    Storage& storage = file_.storage;
    const uint32_t baseType = cursor_.u32();
    if (baseType > 2) throw corruptError("its colour mode is unknown");
    storage.baseType = static_cast<BaseType>(baseType);
    if (file_.version >= kVersionWithPrecision) storage.precision = precisionFrom(cursor_.u32(), file_.version);
    storage.sampleType = sampleTypeOf(storage.precision);
    storage.littleEndian = file_.version < kVersionWithBigEndianSamples && storage.sampleBytes() > 1;

    file_.properties = properties();
    if (const Property* compression = file_.properties.find(Prop::Compression)) {
      const uint8_t method = compression->reader().u8();
      if (method > 2) throw corruptError("its compression is unknown");
      storage.compression = static_cast<Compression>(method);
    }
    if (const Property* colormap = file_.properties.find(Prop::Colormap)) storage.palette = colormap->payload.substr(4);
    storage.palette.resize(size_t{256} * 3);
  }

  Size size() {
    const uint32_t width = cursor_.u32();
    const uint32_t height = cursor_.u32();
    if (width > kLongestSide || height > kLongestSide) throw corruptError("it states a size that GIMP cannot make");
    return {static_cast<int>(width), static_cast<int>(height)};
  }

  uint64_t pointer() { return cursor_.pointer(file_.pointerBytes()); }

  /// Every structure has one owner, which rules out cycles.
  uint64_t claimed(uint64_t position) {
    if (position > source_.size()) throw truncatedError();
    if (position != 0 && !claimed_.insert(position).second) throw corruptError("two pointers lead to one structure");
    return position;
  }

  std::vector<uint64_t> pointerList() {
    std::vector<uint64_t> positions;
    while (const uint64_t position = claimed(pointer())) {
      if (++itemCount_ > kMostItems) {
        throw Error(ErrorCode::LimitExceeded,
                    "it has more than " + std::to_string(kMostItems) + " layers, channels and paths; split it in GIMP");
      }
      positions.push_back(position);
    }
    return positions;
  }

  Properties properties() {
    Properties list;
    while (true) {
      const auto type = static_cast<Prop>(cursor_.u32());
      const uint32_t length = cursor_.u32();
      if (type == Prop::End) return list;
      if (++propertyCount_ > kMostProperties) throw corruptError("it has millions of properties");
      list.items.push_back({type, payload(type, length)});
    }
  }

  /// Some releases of GIMP state a wrong length for a colour map, a unit, a floating selection and a link, so these are
  /// read by their fields.
  std::string payload(Prop type, uint32_t length) {
    constexpr int kVersionWithShortUnits = 21;
    if (type == Prop::Colormap) return colormap();
    if (type == Prop::FloatingSelection) return cursor_.text(file_.pointerBytes());
    if (type == Prop::UserUnit) return fields(8, file_.version >= kVersionWithShortUnits ? 3 : 5, 0);
    if (type != Prop::LinkLayer) return cursor_.text(length);
    const std::string link = fields(4, 1, 8);
    return link + cursor_.text(length > link.size() ? length - link.size() : 0);
  }

  /// So many bytes, strings, and bytes again.
  std::string fields(uint64_t before, int strings, uint64_t after) {
    std::string stored = cursor_.text(before);
    for (int i = 0; i < strings; i++) stored += storedString(cursor_.string());
    return stored + cursor_.text(after);
  }

  std::string colormap() {
    const uint32_t count = cursor_.u32();
    if (count > 256) throw corruptError("its palette has more than 256 colours");
    std::string payload = storedWords({static_cast<int32_t>(count)});
    if (file_.version > 0) return payload + cursor_.text(uint64_t{3} * count);
    // Version 0 stored a third of the palette, so GIMP shows such a file in grey.
    cursor_.take(count);
    for (uint32_t index = 0; index < count; index++) payload.append(3, static_cast<char>(index));
    return payload;
  }

  Layer layerAt(uint64_t position) {
    context_.checkCancelled();
    cursor_.seek(position);
    Layer layer;
    layer.position = position;
    layer.size = size();
    const uint32_t type = cursor_.u32();
    layer.isColour = true;
    layer.isIndexed = type >= 4;
    if (type > 5 || (layer.isIndexed && file_.storage.sampleBytes() > 1))
      throw corruptError("a layer's type is unknown");
    layer.bands = (type < 2 ? 3 : 1) + static_cast<int>(type % 2);
    layer.name = cursor_.string();
    layer.properties = properties();
    if (const Property* floating = layer.properties.find(Prop::FloatingSelection)) {
      layer.floatsOn = file_.pointerBytes() == 8 ? floating->reader().u64() : floating->reader().u32();
    }
    layer.hierarchy = claimed(pointer());
    if (!layer.isGroup()) countTiles(layer);

    const uint64_t mask = claimed(pointer());
    const auto effects = file_.version >= kVersionWithEffects ? pointerList() : std::vector<uint64_t>();
    if (mask != 0) layer.mask = channelAt(mask);
    for (const uint64_t effect : effects) layer.effects.push_back(effectAt(effect));
    return layer;
  }

  Drawable channelAt(uint64_t position) {
    cursor_.seek(position);
    Drawable channel;
    channel.position = position;
    channel.size = size();
    channel.name = cursor_.string();
    channel.properties = properties();
    channel.hierarchy = claimed(pointer());
    countTiles(channel);
    return channel;
  }

  Effect effectAt(uint64_t position) {
    cursor_.seek(position);
    Effect effect;
    effect.name = cursor_.string();
    effect.icon = cursor_.string();
    effect.operation = cursor_.string();
    if (file_.version >= kVersionWithOperationVersions) effect.operationVersion = cursor_.string();
    effect.properties = properties();
    if (const uint64_t mask = claimed(pointer())) effect.mask = channelAt(mask);
    return effect;
  }

  SharedBytes pathAt(uint64_t position) {
    cursor_.seek(position);
    cursor_.string();
    cursor_.u32();
    properties();
    cursor_.u32();
    for (uint32_t strokes = cursor_.u32(); strokes > 0; strokes--) {
      cursor_.take(8);
      const uint64_t axes = cursor_.u32();
      if (axes > 6) throw corruptError("a path's points have too many coordinates");
      cursor_.take(cursor_.u32() * (axes + 1) * 4);
    }
    return source_.slice(position, cursor_.position() - position);
  }

  /// Each tile takes a pointer, so a small file cannot hold the many huge layers that it may state.
  void countTiles(const Drawable& drawable) {
    constexpr uint64_t kTilesThatMayBeLeftOut = 1 << 16;
    context_.checkSize(drawable.size);
    tileCount_ += tileCountOf(drawable.size);
    if (tileCount_ > source_.size() / 4 + kTilesThatMayBeLeftOut) throw truncatedError();
  }

  const Source& source_;
  Cursor cursor_;
  Context& context_;
  Structure file_;
  std::set<uint64_t> claimed_;
  size_t itemCount_ = 0;
  size_t propertyCount_ = 0;
  uint64_t tileCount_ = 0;
};

}  // namespace

Structure parseStructure(const Source& source, Context& context) { return Parser(source, context).parse(); }

std::vector<uint64_t> readTileOffsets(const Source& source, const Structure& structure, const Drawable& drawable) {
  Cursor cursor(source);
  const auto expect = [&](int64_t value) {
    if (cursor.u32() != value) throw corruptError("the pixels of \"" + drawable.name + "\" do not fit its size");
  };
  cursor.seek(drawable.hierarchy);
  expect(drawable.size.width);
  expect(drawable.size.height);
  expect(int64_t{drawable.bands} * structure.storage.sampleBytes());
  cursor.seek(cursor.pointer(structure.pointerBytes()));
  expect(drawable.size.width);
  expect(drawable.size.height);

  std::vector<uint64_t> offsets;
  while (std::ssize(offsets) < tileCountOf(drawable.size)) {
    const uint64_t offset = cursor.pointer(structure.pointerBytes());
    if (offset == 0 && offsets.empty()) break;
    if (offset >= source.size()) throw truncatedError();
    if (!offsets.empty() && offset <= offsets.back()) {
      throw corruptError("the tiles of \"" + drawable.name + "\" are out of order");
    }
    offsets.push_back(offset);
  }
  return offsets;
}

}  // namespace pixmill::xcf
