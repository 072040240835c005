#pragma once

#include <functional>

#include "strips/raster.h"

// What stages are made of.

namespace pixmill {

/// Room for the strip that a stage is making: so few rows that they stay in the processor's nearest caches.
class StripBuffer {
 public:
  explicit StripBuffer(const RasterInfo& info);

  /// The most rows of a strip, which is even.
  int capacity() const { return capacity_; }
  /// Begins a strip of these rows of the picture.
  void begin(int first, int count);
  /// `y` counts from the top of the plane. A kernel may write on to the next multiple of 64 bytes.
  uint8_t* row(int plane, int y) { return rows_.planes()[plane].row(y - strip_[plane].first); }
  /// Has a plane of this strip be rows that lie elsewhere, as those that a stage leaves alone do.
  void pass(int plane, const PlaneRows& rows) { strip_[plane] = rows; }
  const Strip& strip() const { return strip_; }

 private:
  int capacity_;
  Raster rows_;
  Strip strip_;
};

/// A source that makes its strips in a buffer of its own.
class Stage : public StripSource {
 public:
  explicit Stage(const RasterInfo& info) : StripSource(info), buffer_(info) {}

  const Strip* next() final;

 private:
  /// Fills `out`, which has begun with the next rows.
  virtual void make(StripBuffer& out) = 0;

  StripBuffer buffer_;
  int y_ = 0;
};

using StripMap = std::function<void(const Strip& in, StripBuffer& out)>;

/// The stage whose rows depend on the same rows of its input alone. Both have the same chroma step.
Strips mapped(Strips input, const PixelLayout& layout, StripMap map);

/// The source of interleaved pixels whose rows `readRow` writes, one per call.
Strips stripsOfRows(const RasterInfo& info, std::function<void(uint8_t* row)> readRow);

/// Row `y` of the first `Count` planes, as kernels take them.
template <size_t Count = kMostPlanes>
std::array<const uint8_t*, Count> rowsAt(const Strip& strip, int y, int planes = Count) {
  std::array<const uint8_t*, Count> rows{};
  for (int plane = 0; plane < planes; plane++) rows[plane] = strip[plane].row(y);
  return rows;
}

}  // namespace pixmill
