#pragma once

#include <cstddef>
#include <cstdint>

#include "core/bytes.h"
#include "core/geometry.h"
#include "formats/header.h"

namespace pixmill {

class Source;

/// The rows of one frame: interleaved samples in the machine's byte order, alpha last and not premultiplied.
struct FrameLayout {
  /// The header's size, or a smaller one that still covers the wanted size.
  Size size;
  ColourModel model = ColourModel::Rgb;
  bool hasAlpha = false;
  /// 8 or 16.
  int depth = 8;
  /// How long the frame shows, in milliseconds; 0 for a still picture.
  int delay = 0;

  int channels() const { return pixels().channels(); }
  PixelLayout pixels() const { return {model, hasAlpha, depth}; }
  size_t rowBytes() const { return static_cast<size_t>(size.width) * channels() * (depth / 8); }
};

/// Receives whole frames, already composed, in stored orientation.
class RowSink {
 public:
  virtual ~RowSink() = default;
  virtual void beginFrame(const FrameLayout& layout) = 0;
  /// Rows may come in any order, and again with each pass of a progressive or interlaced picture.
  /// By `endFrame`, every row has come with its final pixels.
  virtual void row(int y, ByteSpan pixels) = 0;
  virtual void endFrame() = 0;
  /// True asks the decoder to return false from `readRows` now, even after `endOfInput`; it is called again later.
  /// A decoder of animations must ask after every frame, since a few bytes can hold many large frames.
  virtual bool wantsPause() const { return false; }
};

/// An incremental load: it is given bytes, reports the size, is told the size wanted, and yields rows.
/// It never blocks and holds no thread, and how the bytes are cut into chunks never changes the final pixels.
class Decoder {
 public:
  virtual ~Decoder() = default;
  virtual void append(ByteSpan bytes) = 0;
  /// No more bytes will come. The read calls then finish their work or throw `truncated`.
  virtual void endOfInput() = 0;
  /// Null until the header is in. `frames` and `delays` may grow while rows are read.
  virtual const Header* readHeader() = 0;
  /// A hint between header and rows, in stored orientation: the caller will scale to this size.
  virtual void setWantedSize(Size /*size*/) {}
  /// Decodes as far as the bytes reach. True once the last frame is complete.
  virtual bool readRows(RowSink& sink) = 0;

  /// For a whole load, after `readHeader`: adds to a copy of the header what lies past the first pixels, such as
  /// the number of frames and their delays, without decoding any. It may clear `hasAlpha` where all is opaque.
  virtual void completeHeader(Header& /*header*/, const Source& /*source*/) const {}
  /// After `readHeader`: no input shorter than this can hold the picture, so nothing need be allocated for one.
  virtual uint64_t leastInputSize() const { return 0; }
};

}  // namespace pixmill
