#pragma once

#include <atomic>
#include <memory>

#include "formats/xcf/structure.h"
#include "formats/xcf/tile_codec.h"

namespace pixmill::xcf {

/// An open file. Pictures that decode lazily keep it alive.
struct OpenFile {
  /// Without any gzip, bzip2 or xz around it.
  Source source;
  Structure structure;
  mutable std::atomic<bool> endedEarly = false;
};

/// The part of a drawable of `size` that tile number `index` holds.
Rect tileRect(Size size, int64_t index);

/// The compressed tiles of one drawable.
class StoredTiles {
 public:
  StoredTiles(std::shared_ptr<const OpenFile> file, const Drawable& drawable);

  /// Expands a tile into `codec.samples()`. Leaves its stored bytes in `stored`; none where it is stored as nothing.
  void decode(int64_t index, TileCodec& codec, Buffer& stored) const;

 private:
  std::shared_ptr<const OpenFile> file_;
  const Drawable& drawable_;
  std::vector<uint64_t> offsets_;
};

}  // namespace pixmill::xcf
