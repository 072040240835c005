#pragma once

#include "formats/decoder.h"
#include "formats/jpeg/strip_encoder.h"

namespace pixmill::jpeg {

/// Writes a file from interleaved 8-bit grey, RGB or CMYK pixels. The last row finishes it.
class RowWriter {
 public:
  RowWriter(Size size, ColourModel model, const EncodeOptions& options, const Metadata& metadata, Target& target,
            Context& context);

  void write(const uint8_t* pixels);

 private:
  void writeRgb(const uint8_t* pixels, int row);

  StripEncoder encoder_;
  /// Red, green and blue of an even row, of an odd one, and of their means.
  Plane rgb_;
  int y_ = 0;
};

}  // namespace pixmill::jpeg
