#pragma once

#include "core/value.h"
#include "formats/palette/colour_map.h"
#include "formats/png/encoder.h"

namespace pixmill::png {

/// Writes a whole PNG file with a palette, which loses colours if it must. `options` are the format's save options.
void encodeWithPalette(const RgbaView& pixels, const Value& options, const Settings& stored, const Metadata& metadata,
                       Target& target, Context& context);

}  // namespace pixmill::png
