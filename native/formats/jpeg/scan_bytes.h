#pragma once

#include <vector>

#include "core/source.h"
#include "kernels/jpeg_steps.h"

namespace pixmill::jpeg {

/// A window that slides over the data of one scan, as `ScanWindow` describes it. The end counts as a marker.
class ScanBytes {
 public:
  /// Bytes of ones after the window, which a decoder may read.
  static constexpr size_t kPadding = 512;

  /// `source` must outlive this.
  ScanBytes(const Source& source, uint64_t offset) : source_(source), offset_(offset) {}

  /// Drops the first `passed` bytes, and reads until the window holds `wanted` or the scan is over.
  void slide(size_t passed, size_t wanted);

  ScanWindow window() const { return {bytes_.data(), markers_, markersBefore_}; }
  size_t size() const { return size_; }
  /// The window reaches to the end of the scan.
  bool isOver() const { return isOver_; }
  /// Once it is over: where the marker after the scan is, or the size of the input if there is none.
  uint64_t endOffset() const { return offset_; }

 private:
  void readMore(size_t count);
  size_t unstuff(ByteSpan stuffed);
  void addMarker();

  const Source& source_;
  uint64_t offset_;
  Buffer stuffed_;
  Buffer bytes_;
  size_t size_ = 0;
  std::vector<uint32_t> markers_;
  uint32_t markersBefore_ = 0;
  bool isOver_ = false;
};

}  // namespace pixmill::jpeg
