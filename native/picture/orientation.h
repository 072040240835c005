#pragma once

#include "picture/libvips.h"

namespace pixmill {

/// Turns and mirrors as a viewer would for this EXIF orientation (1 to 8).
VImage reoriented(const VImage& picture, int orientation, Context& context);

}  // namespace pixmill
