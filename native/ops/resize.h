#pragma once

#include <string>

#include "picture/libvips.h"

namespace pixmill {

/// `kernel` is nearest, linear, cubic, mitchell, lanczos2 or lanczos3. Colour is weighted by alpha.
VImage resized(const VImage& picture, Size size, const std::string& kernel);

}  // namespace pixmill
