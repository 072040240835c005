#include "formats/kra/tiles.h"

#include <charconv>
#include <cstring>
#include <map>

#include "core/byte_reader.h"
#include "formats/layered/bounds.h"
#include "formats/layered/row_picture.h"

namespace pixmill::kra {
namespace {

constexpr int kSide = 64;
constexpr int kTileArea = kSide * kSide;

/// By top, then left, on the canvas.
using TileMap = std::map<std::pair<int, int>, ByteSpan>;

Error damagedTile() { return corruptError("a tile of pixels is invalid"); }

std::string_view takeThrough(std::string_view& text, char ending) {
  const size_t end = text.substr(0, 64).find(ending);
  if (end == std::string_view::npos) throw damagedTile();
  const std::string_view taken = text.substr(0, end);
  text.remove_prefix(end + 1);
  return taken;
}

int takeNumber(std::string_view& text, char ending) {
  const std::string_view digits = takeThrough(text, ending);
  int number = 0;
  if (std::from_chars(digits.data(), digits.data() + digits.size(), number).ec != std::errc()) throw damagedTile();
  return layered::coordinate(number);
}

int takeField(std::string_view& text) {
  takeThrough(text, ' ');
  return takeNumber(text, '\n');
}

TileMap tilesOnCanvas(const Tiles& tiles, Size canvas) {
  std::string_view text = textOf(tiles.data.span());
  if (!text.starts_with("VERSION 2\n")) {
    throw Error(ErrorCode::UnsupportedFeature,
                "its layers are in an unknown layout; save it again with Krita 3 or later");
  }
  takeField(text);
  for (const int expected : {kSide, kSide, tiles.format.pixelBytes()}) {
    if (takeField(text) != expected) throw damagedTile();
  }
  TileMap map;
  for (int count = takeField(text); count > 0; count--) {
    const int left = takeNumber(text, ',');
    const int top = takeNumber(text, ',');
    takeThrough(text, ',');
    const int length = takeNumber(text, '\n');
    if (length < 1 || length > std::ssize(text) || left % kSide != 0 || top % kSide != 0) throw damagedTile();
    const Rect tile{left + tiles.x, top + tiles.y, kSide, kSide};
    if (!tile.intersect({0, 0, canvas.width, canvas.height}).empty())
      map[{tile.y, tile.x}] = bytesOf(text.substr(0, length));
    text.remove_prefix(length);
  }
  return map;
}

void unpackLzf(ByteSpan packed, MutableByteSpan out) {
  size_t done = 0;
  for (size_t at = 0; at < packed.size() && done < out.size();) {
    const size_t code = packed[at++];
    size_t length = code < 32 ? code + 1 : (code >> 5) + 2;
    if (packed.size() - at < (code < 32 ? length : length == 9 ? 2 : 1)) throw damagedTile();
    if (code >= 32 && length == 9) length += packed[at++];
    if (length > out.size() - done) throw damagedTile();
    if (code < 32) {
      std::memcpy(&out[done], &packed[at], length);
      at += length;
    } else {
      const size_t distance = ((code & 31) << 8 | packed[at++]) + 1;
      if (distance > done) throw damagedTile();
      for (size_t i = done; i < done + length; i++) out[i] = out[i - distance];
    }
    done += length;
  }
  if (done < out.size()) throw damagedTile();
}

/// The tile's pixels in a row each. A compressed tile has all first bytes of its pixels, then all second bytes...
const uint8_t* unpackTile(ByteSpan tile, size_t pixelBytes, Buffer& planes, Buffer& pixels) {
  if (tile[0] == 0) {
    if (tile.size() <= pixels.size()) throw damagedTile();
    return &tile[1];
  }
  unpackLzf(tile.subspan(1), planes.span());
  for (size_t byte = 0; byte < pixelBytes; byte++) {
    const uint8_t* from = planes.data() + byte * kTileArea;
    uint8_t* to = pixels.data() + byte;
    for (size_t i = 0; i < kTileArea; i++) to[i * pixelBytes] = from[i];
  }
  return pixels.data();
}

void fillRows(const Tiles& tiles, const TileMap& map, const Rect& band, uint8_t* rows) {
  const PixelFormat& format = tiles.format;
  const size_t storedBytes = format.pixelBytes();
  const size_t pixelBytes = static_cast<size_t>(format.bands()) * (format.isDeep() ? 2 : 1);
  const size_t size = pixelBytes * band.size().area();
  Buffer planes(kTileArea * storedBytes);
  Buffer pixels = Buffer::zeroed(planes.size());
  format.decode(tiles.defaultPixel.size() >= storedBytes ? tiles.defaultPixel.data() : pixels.data(), 1, rows);
  for (size_t done = pixelBytes; done < size; done *= 2) std::memcpy(rows + done, rows, std::min(done, size - done));

  const auto end = map.lower_bound({band.y + band.height, -kSide});
  for (auto tile = map.lower_bound({band.y - kSide + 1, -kSide}); tile != end; ++tile) {
    const auto [top, left] = tile->first;
    const Rect part = band.intersect({left, top, kSide, kSide});
    const uint8_t* stored = unpackTile(tile->second, storedBytes, planes, pixels);
    for (int y = part.y; y < part.y + part.height; y++) {
      format.decode(stored + ((y - top) * kSide + part.x - left) * storedBytes, part.width,
                    rows + (static_cast<size_t>(y - band.y) * band.width + part.x) * pixelBytes);
    }
  }
}

}  // namespace

VImage pictureOf(const Tiles& tiles, Size canvas, Context& context) {
  const auto fill = [tiles, map = tilesOnCanvas(tiles, canvas), canvas](int top, int count, uint8_t* rows) {
    fillRows(tiles, map, {0, top, canvas.width, count}, rows);
  };
  const PixelFormat& format = tiles.format;
  return layered::pictureOf({canvas, format.bands(), format.isDeep(), format.model == ColourModel::Cmyk, kSide, fill},
                            context);
}

}  // namespace pixmill::kra
