#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/byte_reader.h"
#include "core/context.h"
#include "core/geometry.h"
#include "core/source.h"

// An XCF file as it is stored, without its pixels: https://developer.gimp.org/core/standards/xcf/

namespace pixmill::xcf {

constexpr std::string_view kMagic = "gimp xcf ";
constexpr int kTileSide = 64;
/// GIMP's own limit on a width or a height.
constexpr int kLongestSide = 524288;
/// Layers, channels and paths together.
constexpr size_t kMostItems = 50'000;

// The versions that changed the layout of a file.
constexpr int kVersionWithPrecision = 4;
constexpr int kVersionWithWidePointers = 11;
constexpr int kVersionWithBigEndianSamples = 12;
constexpr int kVersionWithPathList = 18;
constexpr int kVersionWithEffects = 20;
constexpr int kVersionWithOperationVersions = 22;

enum class Prop : uint32_t {
  End = 0,
  Colormap = 1,
  Selected = 2,
  Selection = 4,
  FloatingSelection = 5,
  Opacity = 6,
  Mode = 7,
  Visible = 8,
  ApplyMask = 11,
  EditMask = 12,
  ShowMask = 13,
  Offsets = 15,
  Compression = 17,
  Guides = 18,
  Resolution = 19,
  Tattoo = 20,
  Parasites = 21,
  Paths = 23,
  UserUnit = 24,
  Vectors = 25,
  TextLayerFlags = 26,
  OldSamplePoints = 27,
  Group = 29,
  ItemPath = 30,
  FloatOpacity = 33,
  ColorTag = 34,
  CompositeMode = 35,
  CompositeSpace = 36,
  BlendSpace = 37,
  SamplePoints = 39,
  FilterRegion = 44,
  FilterArgument = 45,
  FilterClip = 46,
  VectorLayer = 47,
  LinkLayer = 48,
  Transform = 49,
};

struct Property {
  Prop type;
  std::string payload;

  ByteReader reader() const { return ByteReader(bytesOf(payload)); }
};

/// In stored order, with those that we do not know. Where one repeats, the last counts.
struct Properties {
  std::vector<Property> items;

  const Property* find(Prop type) const;
  bool has(Prop type) const { return find(type) != nullptr; }
  /// The payload's 32-bit word at `index`.
  int32_t word(Prop type, int32_t fallback, size_t index = 0) const;
  float real(Prop type, float fallback, size_t index = 0) const;

  void remove(std::initializer_list<Prop> types);
  void set(Prop type, std::string payload);
  void setWords(Prop type, const std::vector<int32_t>& words);
};

enum class BaseType { Rgb, Grey, Indexed };
enum class Compression { None, Rle, Zlib };
enum class SampleType { U8, U16, U32, Half, Float, Double };

/// How every pixel of one file is stored.
struct Storage {
  BaseType baseType = BaseType::Rgb;
  SampleType sampleType = SampleType::U8;
  /// As the header has it from version 7 on: 150 is 8-bit with a tone curve, 600 is linear float.
  int precision = 150;
  bool littleEndian = false;
  Compression compression = Compression::None;
  /// Three bytes for each of 256 colours.
  std::string palette;

  bool isLinear() const { return precision % 100 == 0; }
  int sampleBytes() const;
};

/// What layers, masks and channels have in common.
struct Drawable {
  std::string name;
  Size size;
  /// Samples per pixel; an index is one.
  int bands = 1;
  /// False for a mask or a channel, whose samples are amounts.
  bool isColour = false;
  Properties properties;
  uint64_t position = 0;
  uint64_t hierarchy = 0;
};

/// A live filter of GIMP 3.
struct Effect {
  std::string name;
  std::string icon;
  std::string operation;
  std::string operationVersion;
  Properties properties;
  std::optional<Drawable> mask;
};

struct Layer : Drawable {
  bool isIndexed = false;
  std::optional<Drawable> mask;
  /// Last applied first.
  std::vector<Effect> effects;
  /// For a floating selection, the position of the drawable that it floats on.
  uint64_t floatsOn = 0;

  bool isGroup() const { return properties.has(Prop::Group); }
};

struct Structure {
  int version = 0;
  Size size;
  Storage storage;
  Properties properties;
  /// Top first, each group before its children.
  std::vector<Layer> layers;
  std::vector<Drawable> channels;
  /// Each path's stored bytes, which hold no pointers.
  std::vector<SharedBytes> paths;

  int pointerBytes() const { return version >= kVersionWithWidePointers ? 8 : 4; }
};

inline int tilesAlong(int length) { return (length + kTileSide - 1) / kTileSide; }
inline int64_t tileCountOf(Size size) { return int64_t{tilesAlong(size.width)} * tilesAlong(size.height); }

/// A stored string: its length, its bytes and a zero.
std::string readString(ByteReader& reader);
std::string storedString(std::string_view text);
std::string storedWords(const std::vector<int32_t>& words);

}  // namespace pixmill::xcf
