#pragma once

#include <cstdint>

#include "core/context.h"
#include "formats/png/deflate/inflater.h"
#include "formats/png/pixel_format.h"

namespace pixmill::png {

/// Turns the compressed data of one frame into decoded rows. Whole and incremental loads both go through it.
class Scanlines {
 public:
  struct Rows {
    int y = 0;
    /// 0 when more data is needed, or the frame is complete.
    int count = 0;
    /// All `count` rows have these pixels. Valid until the next call.
    const uint8_t* pixels = nullptr;
  };

  /// With `previews`, the early passes of an interlaced frame fill in for the pixels that are still to come.
  Scanlines(const PixelFormat& format, Size size, bool previews);

  void feed(ByteSpan compressed) { inflater_.feed(compressed); }
  Rows next();
  /// True once every row has been given.
  bool isComplete() const { return pass_ == passCount_; }
  /// For a complete frame: reads on towards the checksum. False when the stream needs more data to get there.
  bool readToEnd(Context& context);
  /// No more data will come. True when the rows are complete, and the stream lacks at most its checksum.
  bool isSound() const { return isComplete() && inflater_.hasAllBlocks(); }
  /// A row of an interlaced frame, as far as it is known.
  const uint8_t* gatheredRow(int y) const { return gathered_.data() + rowBytes_ * y; }

 private:
  void beginPass(int pass);
  bool unfilterMore();
  uint8_t* unfilteredRow(int index) { return unfiltered_.data() + stride_ * (index + 1); }
  Rows gather(const uint8_t* pixels);

  const PixelFormat& format_;
  const Size size_;
  const bool previews_;
  const int passCount_;
  const size_t rowBytes_;
  const size_t stride_;
  const int batchRows_;
  RowExpander expander_;
  Inflater inflater_;
  /// The last row of the batch before, this batch, and a spare row.
  Buffer unfiltered_;
  Buffer expanded_;
  Buffer gathered_;

  int pass_ = 0;
  Size passSize_;
  int passRow_ = 0;
  int batchSize_ = 0;
  int batchRow_ = 0;
  size_t surplusBytes_ = 0;
};

}  // namespace pixmill::png
