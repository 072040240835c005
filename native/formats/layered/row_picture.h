#pragma once

#include <functional>

#include "picture/libvips.h"

namespace pixmill::layered {

/// A picture that can make any run of its rows.
struct RowSource {
  Size size;
  /// One or two bands are grey; three or four are RGB unless `cmyk`.
  int bands = 0;
  /// 16 bits a sample rather than 8.
  bool deep = false;
  bool cmyk = false;
  /// Runs start at a multiple of this.
  int rowsAtOnce = 1;
  /// Writes `count` tightly packed rows. It is called from several threads, and owns all that it reads.
  std::function<void(int top, int count, uint8_t* rows)> fill;

  size_t pixelBytes() const { return static_cast<size_t>(bands) * (deep ? 2 : 1); }
  size_t rowBytes() const { return pixelBytes() * size.width; }
};

/// Readable in any order. A large picture's rows are made when they are read, so that a tall stack of layers is
/// composited in little memory.
VImage pictureOf(RowSource rows, Context& context);

}  // namespace pixmill::layered
