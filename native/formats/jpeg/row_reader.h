#pragma once

#include <vector>

#include "core/plane.h"
#include "formats/decoder.h"
#include "formats/jpeg/plane_decoder.h"

namespace pixmill::jpeg {

/// Grey, RGB or CMYK. A reduced size is rounded to the nearest, which stretches the picture least.
FrameLayout rowLayoutOf(const Frame& frame, int shrink);

/// Decodes to interleaved pixels, from top to bottom. They equal libjpeg's, but for CMYK, which has 0 for no ink.
class RowReader {
 public:
  RowReader(const Source& source, const Frame& frame, int shrink, Context& context);

  const FrameLayout& layout() const { return layout_; }
  /// Writes exactly `layout().rowBytes()`.
  void read(uint8_t* pixels);

 private:
  struct Channel {
    Size size;
    /// The pixels that one sample covers.
    Size step;
    bool isInterpolated = false;
    /// The last two strips, each row with a copy of its end samples on either side.
    Plane recent;
    int rowsRead = 0;
    Plane stretched;

    uint8_t* row(int y);
  };

  void readStrip();
  const uint8_t* rowOf(Channel& channel);

  Colours colours_;
  FrameLayout layout_;
  PlaneDecoder decoder_;
  std::vector<Channel> channels_;
  Plane converted_;
  int y_ = 0;
};

/// Between ink and how a JPEG stores it.
void invert(MutableByteSpan samples);

}  // namespace pixmill::jpeg
