#include "formats/aseprite/frame_painter.h"

#include <cstring>

#include "formats/layered/bounds.h"
#include "formats/layered/deflate.h"

namespace pixmill::aseprite {
namespace {

Rgba* pixelsOf(Buffer& buffer) { return reinterpret_cast<Rgba*>(buffer.data()); }
const Rgba* pixelsOf(const Buffer& buffer) { return reinterpret_cast<const Rgba*>(buffer.data()); }

void drawTile(const Rgba* tile, Size size, const std::array<bool, 3>& flips, Rgba* out, size_t stride) {
  const auto [across, down, diagonal] = flips;
  for (int y = 0; y < size.height; y++, out += stride) {
    for (int x = 0; x < size.width; x++) {
      int u = across ? size.width - 1 - x : x;
      int v = down ? size.height - 1 - y : y;
      if (diagonal) std::swap(u, v);
      if (u < size.width && v < size.height) out[x] = tile[static_cast<size_t>(v) * size.width + u];
    }
  }
}

}  // namespace

bool isDrawable(const Sprite& sprite, const Layer& layer, const Cel& cel) {
  return cel.type != Cel::Type::Tilemap || sprite.tilesets.at(layer.tileset).data.length > 0;
}

Buffer FramePainter::unpacked(const layered::Extent& data, uint64_t size) const {
  return layered::inflated(source_.slice(data.offset, data.length).span(), size, layered::Wrapping::Zlib);
}

Buffer FramePainter::rgbaOf(ByteSpan stored, const Layer& layer) const {
  const size_t count = stored.size() / sprite_.pixelBytes;
  Buffer rgba(count * 4);
  Rgba* out = pixelsOf(rgba);
  if (sprite_.pixelBytes == 4) {
    std::ranges::copy(stored, rgba.data());
  } else if (sprite_.pixelBytes == 2) {
    for (size_t i = 0; i < count; i++) out[i] = {stored[2 * i], stored[2 * i], stored[2 * i], stored[2 * i + 1]};
  } else {
    Palette palette = *frame_.palette;
    if (!layer.isBackground) palette[sprite_.transparentIndex] = {};
    for (size_t i = 0; i < count; i++) out[i] = palette[stored[i]];
  }
  return rgba;
}

Buffer FramePainter::tilemapOf(const Cel& cel, const Layer& layer) const {
  const Tileset& tileset = sprite_.tilesets.at(layer.tileset);
  const Size size = tileset.tileSize;
  context_.checkSize({size.width, layered::coordinate(1.0 * size.height * tileset.count)});
  const Buffer tiles = rgbaOf(unpacked(tileset.data, size.area() * tileset.count * sprite_.pixelBytes).span(), layer);
  const Buffer map = unpacked(cel.data, cel.tiles.area() * cel.tileBytes);
  Buffer picture = Buffer::zeroed(cel.bounds.size().area() * 4);
  const uint8_t* next = map.data();
  for (int64_t i = 0; i < cel.tiles.area(); i++) {
    uint32_t entry = 0;
    for (int byte = 0; byte < cel.tileBytes; byte++) entry |= uint32_t{*next++} << 8 * byte;
    const uint32_t number = entry & cel.tileMasks[0];
    if (number >= tileset.count) continue;
    const auto has = [&](int mask) { return (entry & cel.tileMasks[mask]) != 0; };
    const int64_t corner = i / cel.tiles.width * size.height * cel.bounds.width + i % cel.tiles.width * size.width;
    drawTile(pixelsOf(tiles) + number * size.area(), size, {has(1), has(2), has(3)}, pixelsOf(picture) + corner,
             cel.bounds.width);
  }
  return picture;
}

Buffer FramePainter::celOf(int layer) const {
  const Cel& cel = frame_.cels.at(layer);
  context_.checkSize(cel.bounds.size());
  if (cel.type == Cel::Type::Tilemap) return tilemapOf(cel, sprite_.layers[layer]);
  const uint64_t size = cel.bounds.size().area() * sprite_.pixelBytes;
  if (cel.type == Cel::Type::Compressed) return rgbaOf(unpacked(cel.data, size).span(), sprite_.layers[layer]);
  if (cel.data.length < size) throw corruptError("a cel ends early");
  return rgbaOf(source_.slice(cel.data.offset, size).span(), sprite_.layers[layer]);
}

void FramePainter::collect(const std::vector<int>& layers, std::vector<int>& shown) const {
  for (const int index : layers) {
    const Layer& layer = sprite_.layers[index];
    if (!layer.isVisible) continue;
    if (layer.isGroup && !sprite_.isolatesGroups) {
      collect(layer.children, shown);
    } else if (layer.isGroup ? !layer.children.empty() : frame_.cels.contains(index)) {
      shown.push_back(index);
    }
  }
}

Buffer FramePainter::pictureOf(const std::vector<int>& layers, int depth) const {
  // Each level of groups holds a canvas of its own.
  context_.checkSize({sprite_.size.width, sprite_.size.height * depth});
  std::vector<int> shown;
  collect(layers, shown);
  std::ranges::stable_sort(shown, {}, [&](int index) {
    const int zIndex = frame_.cels.contains(index) ? frame_.cels.at(index).zIndex : 0;
    return std::pair(index + zIndex, zIndex);
  });
  const Rect whole{0, 0, sprite_.size.width, sprite_.size.height};
  Buffer canvas = Buffer::zeroed(sprite_.size.area() * 4);
  for (const int index : shown) {
    context_.checkCancelled();
    const Layer& layer = sprite_.layers[index];
    if (layer.isGroup) {
      paint(pictureOf(layer.children, depth + 1), whole, layer.mode, layer.opacity, canvas);
    } else if (const Cel& cel = frame_.cels.at(index); !isDrawable(sprite_, layer, cel)) {
      context_.warn("layer \"" + layer.name + "\": tiles from another file cannot be rendered");
    } else if (!cel.bounds.intersect(whole).empty()) {
      paint(celOf(index), cel.bounds, layer.mode, scaled(cel.opacity, layer.opacity), canvas);
    }
  }
  return canvas;
}

void FramePainter::paint(const Buffer& pixels, const Rect& bounds, int mode, int opacity, Buffer& canvas) const {
  const Rect part = bounds.intersect({0, 0, sprite_.size.width, sprite_.size.height});
  for (int64_t y = part.y; y < part.y + part.height; y++) {
    const Rgba* from = pixelsOf(pixels) + (y - bounds.y) * bounds.width + (part.x - bounds.x);
    Rgba* to = pixelsOf(canvas) + y * sprite_.size.width + part.x;
    for (int x = 0; x < part.width; x++) to[x] = blended(mode, to[x], from[x], opacity);
  }
}

}  // namespace pixmill::aseprite
