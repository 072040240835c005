#pragma once

#include "formats/format.h"
#include "picture/colour.h"

namespace pixmill {

/// Reduces a picture to what a format holds. A profile or colour model that cannot be carried is converted to sRGB,
/// never dropped; alpha that cannot be carried is flattened on `background`.
VImage preparedFor(const FormatInfo::Holds& holds, const VImage& picture, bool convertToSrgb, const Colour& background,
                   Context& context);

}  // namespace pixmill
