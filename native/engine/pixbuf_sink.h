#pragma once

#include <optional>

#include "core/value.h"
#include "formats/frame_collector.h"
#include "formats/row_scaler.h"

namespace pixmill {

/// Turns a decoder's rows into the `frame`, `area` and `frame-end` events of lib/engine/loader.ts: 8-bit RGB or RGBA,
/// upright, and at the size wanted. It keeps no picture; JavaScript copies each area into its own.
class PixbufSink final : public RowSink {
 public:
  /// `size` is upright. `events` and `context` outlive the sink.
  PixbufSink(const Header& header, Size size, Value::Array& events, Context& context);

  void beginFrame(const FrameLayout& layout) override;
  void row(int y, ByteSpan pixels) override;
  void endFrame() override;
  bool wantsPause() const override;

  void addFrame(const Frame& frame);
  /// Reports the rows that are still held back, and ends a pause.
  void flush();

 private:
  void show(int y, ByteSpan pixels, const FrameLayout& layout);
  void showInSrgb(const Frame& cmyk);
  void flushScaler();
  void addToArea(int y, ByteSpan pixels);
  void endArea();

  int orientation_;
  SharedBytes profile_;
  /// As stored, like all that follows.
  Size size_;
  Value::Array& events_;
  Context& context_;

  FrameLayout layout_;
  int channels_ = 0;
  int64_t pixelsInFrames_ = 0;
  size_t bytesSinceFlush_ = 0;
  Buffer converted_;
  std::optional<RowScaler> scaler_;
  /// CMYK is shown roughly while it loads, and converted through its profile when all of it is there.
  FrameCollector cmyk_;

  /// Neighbouring rows in the order that they came, which is upwards where `areaStep_` is -1.
  Buffer area_;
  int areaStart_ = 0;
  int areaRows_ = 0;
  int areaStep_ = 1;
};

}  // namespace pixmill
