#pragma once

#include <optional>
#include <vector>

#include "core/value.h"
#include "formats/psd/colour_space.h"
#include "picture/libvips.h"

// Fill and shape layers are stored without pixels in 16-bit and 32-bit documents, and by some other writers.

namespace pixmill::psd {

/// One grey, three RGB or four CMYK samples from 0 to 1, as the engine has them. Empty for an unknown kind of colour.
std::vector<float> colourFrom(const Value& descriptor);

/// The settings of a solid or gradient fill; null for a pattern, a noise gradient, and any other layer.
Value drawableFillOf(const Record& record);
/// Where the fill is drawn: the canvas, or the part of it that the outline may show.
Rect fillBounds(const File& file, const Record& record);
VImage fillPicture(const File& file, const ColourSpace& space, const Record& record, Context& context);

}  // namespace pixmill::psd
