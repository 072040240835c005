#pragma once

#include <array>
#include <span>

#include "strips/strip_source.h"

namespace pixmill {

/// sRGB red, green, blue and alpha.
using Ink = std::array<uint8_t, 4>;

/// From values between 0 and 255; what is missing is 255.
Ink inkFrom(std::span<const double> colour);
/// Whether the ink needs no conversion to the picture's profile, which the stages below take for granted.
bool canPaint(const RasterInfo& picture, const Ink& ink);

/// The picture at `place` on a canvas of `ink`. A subsampled picture's edges must fall between chroma samples.
Strips extended(Strips picture, Size canvas, const Rect& place, const Ink& ink);

/// Lays the picture on `ink`, and removes its alpha.
Strips flattened(Strips picture, const Ink& ink);

}  // namespace pixmill
