#pragma once

#include "core/context.h"
#include "formats/palette/colour_map.h"

namespace pixmill::palette {

struct Dithering {
  /// 0 to 1.
  double strength = 0;
  /// The palette's `meanError`. Detail that is stronger than this hides bands by itself, and is dithered less.
  double paletteError = 0;
  /// Empty, or what the clear colour, which is index 0, lets through. It is chosen wherever that is the better match.
  RgbaView beneath;
};

/// An index for each pixel, by Floyd and Steinberg's error diffusion. A pixel whose own colour is in the map gets it.
Plane indicesOf(const RgbaView& pixels, const ColourMap& map, const Dithering& dithering, Context& context);

}  // namespace pixmill::palette
