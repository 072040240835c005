#include "formats/xcf/stored_tiles.h"

#include <cstring>

#include "formats/xcf/parser.h"

namespace pixmill::xcf {

Rect tileRect(Size size, int64_t index) {
  const int across = tilesAlong(size.width);
  const Rect whole{static_cast<int>(index % across) * kTileSide, static_cast<int>(index / across) * kTileSide,
                   kTileSide, kTileSide};
  return whole.intersect({0, 0, size.width, size.height});
}

StoredTiles::StoredTiles(std::shared_ptr<const OpenFile> file, const Drawable& drawable)
    : file_(std::move(file)),
      drawable_(drawable),
      offsets_(readTileOffsets(file_->source, file_->structure, drawable)) {}

void StoredTiles::decode(int64_t index, TileCodec& codec, Buffer& stored) const {
  const auto pixels = static_cast<size_t>(tileRect(drawable_.size, index).size().area());
  if (offsets_.empty()) {
    std::memset(codec.samples(), 0, pixels * drawable_.bands * file_->structure.storage.sampleBytes());
    return stored.resize(0);
  }
  const bool isLast = index + 1 == std::ssize(offsets_);
  const uint64_t room = (isLast ? file_->source.size() : offsets_[index + 1]) - offsets_[index];
  stored.resize(std::min<uint64_t>(room, codec.mostStoredBytes()));
  stored.resize(file_->source.read(offsets_[index], stored.span()));
  try {
    stored.resize(codec.decode(stored.span(), pixels));
  } catch (const Error& error) {
    if (error.code() != ErrorCode::Truncated) throw;
    if (!isLast || room > codec.mostStoredBytes())
      throw corruptError("a tile of \"" + drawable_.name + "\" is too short");
    file_->endedEarly = true;
    throw;
  }
}

}  // namespace pixmill::xcf
