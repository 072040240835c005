#pragma once

#include "formats/webp/image_encoder.h"

namespace pixmill::webp {

/// `image` is interleaved RGB or RGBA, or YCbCr planes, whose alpha is then left out.
EncodedImage encodeWithLibwebp(const Raster& image, const EncodeOptions& options, Context& context);

}  // namespace pixmill::webp
