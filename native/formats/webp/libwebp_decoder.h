#pragma once

#include "strips/raster.h"

namespace pixmill::webp {

/// Decodes the chunks of one picture to the layout of `info`: interleaved RGB, or limited-range YCbCr at 4:2:0, with or
/// without alpha. Throws `corrupt`.
Raster decodeWithLibwebp(ByteSpan chunks, const RasterInfo& info);

}  // namespace pixmill::webp
