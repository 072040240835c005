#pragma once

#include "strips/strip_source.h"

// The stages that `converted` makes YCbCr with, and undoes it with. All take planes of 8 bits, and keep alpha.

namespace pixmill {

/// From full chroma.
Strips yCbCrAsRgb(Strips source);
/// A chroma sample is the mean of its pixels, weighted by their alpha.
Strips rgbAsYCbCr(Strips source, const PixelLayout& layout);
Strips inRange(Strips source, SampleRange range);

/// One sRGB colour as JPEG's Y, Cb and Cr.
std::array<uint8_t, 3> yCbCrOf(uint8_t red, uint8_t green, uint8_t blue);

}  // namespace pixmill
