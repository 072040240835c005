#include "formats/xcf/file_writer.h"

#include <cstring>

#include "core/thread_pool.h"
#include "formats/xcf/sample_coding.h"

namespace pixmill::xcf {

void FileWriter::header() {
  bytes(kMagic);
  bytes(file_.version == 0 ? "file" : "v" + std::to_string(1000 + file_.version).substr(1));
  bytes(std::string(1, '\0'));
  words({file_.size.width, file_.size.height, static_cast<int32_t>(file_.storage.baseType)});
  if (file_.version >= kVersionWithPrecision) words({file_.storage.precision});
}

uint64_t FileWriter::properties(const Properties& list) {
  uint64_t lastPayload = 0;
  for (const auto& [type, payload] : list.items) {
    words({static_cast<int32_t>(type), static_cast<int32_t>(payload.size())});
    lastPayload = position();
    bytes(payload);
  }
  words({0, 0});
  return lastPayload;
}

uint64_t FileWriter::pointers(size_t count) {
  const uint64_t first = position();
  bytes(std::string(count * file_.pointerBytes(), '\0'));
  return first;
}

std::string FileWriter::storedPointer(uint64_t destination) const {
  const auto high = static_cast<int32_t>(destination >> 32);
  if (file_.pointerBytes() == 8) return storedWords({high, static_cast<int32_t>(destination)});
  if (high != 0)
    throw Error(ErrorCode::LimitExceeded, "this version of XCF ends at 4 GB; save the file in GIMP 2.10 first");
  return storedWords({static_cast<int32_t>(destination)});
}

void FileWriter::point(uint64_t pointer, uint64_t destination) {
  target_.writeAt(pointer, bytesOf(storedPointer(destination)));
}

void FileWriter::hierarchy(const Drawable& drawable, const TileMaker& makeTile) {
  const Size size = drawable.size;
  const int pixelBytes = drawable.bands * file_.storage.sampleBytes();
  const int across = tilesAlong(size.width);
  std::vector<Buffer> rows(tilesAlong(size.height));
  std::vector<size_t> lengths(tileCountOf(size));
  parallelFor(static_cast<int>(rows.size()), [&](int row) {
    context_.checkCancelled();
    TileCodec codec(file_.storage.compression, pixelBytes);
    Buffer stored;
    for (int64_t index = int64_t{row} * across; index < int64_t{row + 1} * across; index++) {
      stored.resize(0);
      makeTile(index, codec, stored);
      // Of a tile that was stored as nothing, the codec holds the zeros.
      if (stored.size() == 0) codec.encode(tileRect(size, index).size().area(), stored);
      lengths[index] = stored.size();
      rows[row].append(stored.span());
    }
  });

  words({size.width, size.height, pixelBytes});
  pointHere(pointers(2));
  words({size.width, size.height});
  uint64_t offset = position() + (lengths.size() + 1) * file_.pointerBytes();
  std::string table;
  for (const size_t length : lengths) table += storedPointer(std::exchange(offset, offset + length));
  bytes(table + storedPointer(0));
  for (const Buffer& row : rows) target_.write(row.span());
}

void FileWriter::copyPixels(const std::shared_ptr<const OpenFile>& from, const Drawable& drawable) {
  // Only decoding a tile tells where it ends, and that what is copied is sound.
  const StoredTiles tiles(from, drawable);
  hierarchy(drawable, [&](int64_t index, TileCodec& codec, Buffer& stored) { tiles.decode(index, codec, stored); });
}

void FileWriter::encodePixels(const Drawable& drawable, ByteSpan samples) {
  const SampleCoding coding(file_.storage, drawable);
  const size_t pixelBytes = static_cast<size_t>(drawable.bands) * std::min(coding.sampleBytes(), 2);
  hierarchy(drawable, [&](int64_t index, TileCodec& codec, Buffer& stored) {
    const Rect tile = tileRect(drawable.size, index);
    const size_t storedStride = static_cast<size_t>(tile.width) * coding.storedPixelBytes();
    if (samples.empty()) std::memset(codec.samples(), 0, storedStride * tile.height);
    for (int y = 0; y < tile.height && !samples.empty(); y++) {
      const size_t first = static_cast<size_t>(tile.y + y) * drawable.size.width + tile.x;
      coding.encode(samples.data() + first * pixelBytes, codec.samples() + y * storedStride, tile.width);
    }
    codec.encode(tile.size().area(), stored);
  });
}

}  // namespace pixmill::xcf
