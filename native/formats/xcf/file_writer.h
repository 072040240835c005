#pragma once

#include <functional>

#include "core/target.h"
#include "formats/xcf/stored_tiles.h"

namespace pixmill::xcf {

/// Writes the structures of a file one after another, and fills in the pointers to them.
class FileWriter {
 public:
  /// Of `file`, the header counts: its version, size and storage.
  FileWriter(const Structure& file, Target& target, Context& context)
      : file_(file), target_(target), context_(context) {}

  uint64_t position() const { return target_.size(); }
  void bytes(std::string_view text) { target_.write(bytesOf(text)); }
  void words(const std::vector<int32_t>& values) { bytes(storedWords(values)); }
  void string(std::string_view text) { bytes(storedString(text)); }
  /// Everything before the image's properties.
  void header();
  /// Gives the position of the last property's payload.
  uint64_t properties(const Properties& list);

  /// Writes null pointers, and gives the position of the first.
  uint64_t pointers(size_t count);
  /// Makes pointer number `index` from `first` lead to what is written next, or to `destination`.
  void pointHere(uint64_t first, size_t index = 0) { point(first + index * file_.pointerBytes(), position()); }
  void point(uint64_t pointer, uint64_t destination);

  // Each writes a drawable's hierarchy.
  void copyPixels(const std::shared_ptr<const OpenFile>& from, const Drawable& drawable);
  /// `samples` are packed, and as `SampleCoding::encode` takes them. None means all zeros.
  void encodePixels(const Drawable& drawable, ByteSpan samples);

 private:
  /// Leaves the stored bytes of a tile in the buffer.
  using TileMaker = std::function<void(int64_t index, TileCodec& codec, Buffer& stored)>;

  void hierarchy(const Drawable& drawable, const TileMaker& makeTile);
  std::string storedPointer(uint64_t destination) const;

  const Structure& file_;
  Target& target_;
  Context& context_;
};

}  // namespace pixmill::xcf
