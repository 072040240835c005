#pragma once

#include "core/geometry.h"
#include "core/value.h"

namespace pixmill::xcf {

/// A text layer's `content`, from the settings in its parasite. `density` is in pixels per inch, or 0.
Value textContentOf(std::string_view settings, const Rect& bounds, double density);

}  // namespace pixmill::xcf
