#pragma once

#include "kernels/filter_taps.h"
#include "picture/libvips.h"

namespace pixmill {

/// Through libvips, for any depth and size. Colour is weighted by alpha.
VImage resized(const VImage& picture, Size size, Filter filter);

}  // namespace pixmill
