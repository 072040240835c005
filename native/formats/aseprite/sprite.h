#pragma once

#include <map>
#include <memory>
#include <vector>

#include "core/geometry.h"
#include "formats/aseprite/blending.h"
#include "formats/layered/source_cursor.h"

// The structure of an Aseprite file, as its "ase-file-specs.md" names it. Pixels stay on disk.

namespace pixmill::aseprite {

using Palette = std::array<Rgba, 256>;

struct Layer {
  std::string name;
  bool isGroup = false;
  bool isVisible = true;
  bool isBackground = false;
  int mode = 0;
  int opacity = 255;
  uint32_t tileset = 0;
  /// Indices of layers, bottom first.
  std::vector<int> children;
};

struct Cel {
  enum class Type { Raw = 0, Linked = 1, Compressed = 2, Tilemap = 3 };

  /// Never `Linked`: a link is replaced by what it leads to.
  Type type = Type::Raw;
  /// In pixels, also for a tilemap.
  Rect bounds;
  int opacity = 255;
  int zIndex = 0;
  layered::Extent data;

  Size tiles;
  int tileBytes = 4;
  /// The bits of a tile's number, and of its flips across, down and along the diagonal.
  std::array<uint32_t, 4> tileMasks{};
};

struct Tileset {
  Size tileSize;
  uint32_t count = 0;
  /// Empty when the tiles are in another file.
  layered::Extent data;
};

struct Frame {
  int milliseconds = 0;
  /// By the index of their layer.
  std::map<int, Cel> cels;
  std::shared_ptr<const Palette> palette;
};

struct Sprite {
  Size size;
  /// 4 for RGBA, 2 for grey with alpha, 1 for indexed.
  int pixelBytes = 4;
  int transparentIndex = 0;
  /// Whether groups are composited by themselves, with their own mode and opacity.
  bool isolatesGroups = false;
  std::vector<Layer> layers;
  /// Bottom first.
  std::vector<int> topLevel;
  std::vector<Frame> frames;
  std::map<uint32_t, Tileset> tilesets;
  SharedBytes profile;
};

Sprite parseSprite(const Source& source);

}  // namespace pixmill::aseprite
