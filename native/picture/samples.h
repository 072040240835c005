#pragma once

#include <vector>

#include "core/pixel_layout.h"
#include "picture/libvips.h"

namespace pixmill {

// Depth and alpha of an engine picture, as formats/format.h describes one.

/// The value of white and of opaque alpha: 255, 65535, or 1 for float.
double fullScaleOf(const VImage& picture);
bool isCmyk(const VImage& picture);
bool isGrey(const VImage& picture);
ColourModel modelOf(const VImage& picture);
/// 1, 3 or 4.
int colourBandsOf(const VImage& picture);
bool hasAlpha(const VImage& picture);

VImage withAlpha(const VImage& picture);
VImage withoutAlpha(const VImage& picture);
/// `depth` is 8 or 16. Values are rounded.
VImage withDepth(const VImage& picture, int depth);
/// Grey as RGB, without its profile. Other pictures stay as they are.
VImage withColourBands(const VImage& picture);

/// Float samples with colour weighted by alpha, which every resample and blur needs to avoid fringes.
VImage premultiplied(const VImage& picture);
/// The reverse of `premultiplied`, in the depth of `original`. Overshooting alpha is clipped after dividing by it.
VImage unpremultiplied(const VImage& weighted, const VImage& original);

}  // namespace pixmill
