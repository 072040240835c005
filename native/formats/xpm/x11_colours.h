#pragma once

#include <optional>
#include <string_view>

#include "formats/packed_pixels.h"

namespace pixmill {

/// `#` and digits, `None`, or a name from the X Window System's list, in any case and without its spaces.
std::optional<Rgba> x11Colour(std::string_view text);

}  // namespace pixmill
