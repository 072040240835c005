#pragma once

#include "core/value.h"
#include "formats/xcf/structure.h"

namespace pixmill::xcf {

/// One item of `LayerInfo::filters`. Arguments have GEGL's names; an enumeration is its number, a colour is sRGB
/// `[red, green, blue, alpha]` from 0 to 255, and the settings of a `gimp:` operation are the text that GIMP stores.
Value describeEffect(const Effect& effect);

}  // namespace pixmill::xcf
