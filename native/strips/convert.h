#pragma once

#include "strips/strip_source.h"

namespace pixmill {

/// The same picture in another layout, by as few stages as that takes; often none.
///
/// It can narrow 16 bits to 8; go between planes and interleaved pixels; add an opaque alpha; and go from grey or YCbCr
/// to RGB and from any of those to YCbCr. Anything that loses more than precision is an operation, not a conversion.
Strips converted(Strips source, const PixelLayout& layout);

/// Grey, RGB or CMYK pixels, of the source's depth.
Strips interleaved(Strips source);
/// Planes of 8 bits in the source's model; YCbCr gets JPEG's range and matrix.
Strips planar(Strips source);

}  // namespace pixmill
