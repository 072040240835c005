#pragma once

#include <functional>

#include "formats/png/pixels.h"
#include "picture/libvips.h"

namespace pixmill::png {

/// `samples` as rows of `picture`, as many as there are.
Pixels pixelsIn(ByteSpan samples, const VImage& picture);

/// Computes a picture from top to bottom, and gives `use` the samples of `rows` rows at a time, then of the rest.
/// `use` runs on the calling thread, while libvips works on the next strip.
void forEachStrip(const VImage& picture, int rows, Context& context, const std::function<void(Buffer)>& use);

}  // namespace pixmill::png
