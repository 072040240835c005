#pragma once

#include <array>

#include "tuned/picture.h"

namespace pixmill::tuned {

/// sRGB red, green, blue and alpha.
using Ink = std::array<uint8_t, 4>;

/// One value for each colour plane.
std::array<uint8_t, 3> samplesOf(const Ink& ink, Model model);

/// From any model, with full chroma. Alpha stays.
void convertToRgb(Picture& picture);
/// From RGB, to JPEG's full-range YCbCr. Alpha is left out.
Picture asYCbCr(const Picture& rgb, Size chromaStep);
/// From JPEG's range to the 16 to 235 of video, which WebP uses.
void limitRange(Picture& yCbCr);
/// The reverse.
void widenRange(Picture& yCbCr);

}  // namespace pixmill::tuned
