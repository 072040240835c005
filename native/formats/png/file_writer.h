#pragma once

#include <cstdint>

#include "core/context.h"
#include "core/target.h"
#include "formats/png/reduction.h"

namespace pixmill::png {

/// Writes a file from top to bottom: `begin`, then rows (for an animation, `beginFrame` before each), then `end`.
class FileWriter {
 public:
  FileWriter(const RowPacker& packer, int compression, Target& target, Context& context)
      : packer_(packer), compression_(compression), target_(target), context_(context) {}

  void begin(Size size, const Metadata& metadata, bool isInterlaced = false);
  void beginAnimation(int frames, int loop);
  /// The frame replaces `area` of the one before. Rows written before the first frame are a poster.
  void beginFrame(const Rect& area, int delay);
  /// Rows are compressed in bands of this many, which depends on the picture alone.
  int bandRows() const { return bandRows_; }
  /// A whole number of bands, or all the rows that are left.
  void write(const Pixels& rows);
  /// The whole picture, in Adam7's passes.
  void writeInterlaced(const Pixels& picture);
  void end();

 private:
  struct Compressed {
    Buffer blocks;
    uint32_t adler = 1;
    size_t length = 0;
  };

  void beginPixels(Size size);
  void writePalette();
  Compressed compress(const Pixels& rows, const uint8_t* above, bool isLast) const;
  void writeBand(const Compressed& band, int rows);

  const RowPacker& packer_;
  const int compression_;
  Target& target_;
  Context& context_;
  uint32_t sequence_ = 0;
  bool isFirstPicture_ = true;

  int height_ = 0;
  int bandRows_ = 1;
  int writtenRows_ = 0;
  uint32_t adler_ = 1;
  /// Empty at the top of a picture or pass.
  Buffer lastRow_;
};

}  // namespace pixmill::png
