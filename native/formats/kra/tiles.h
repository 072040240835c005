#pragma once

#include "formats/kra/pixel_format.h"
#include "picture/libvips.h"

namespace pixmill::kra {

/// The pixels of a layer or mask: tiles, on an endless plane of one colour.
struct Tiles {
  SharedBytes data;
  /// Empty for zeros.
  SharedBytes defaultPixel;
  PixelFormat format;
  /// Where the tiles' origin is on the canvas.
  int x = 0;
  int y = 0;
};

/// What the canvas shows of the tiles.
VImage pictureOf(const Tiles& tiles, Size canvas, Context& context);

}  // namespace pixmill::kra
