#pragma once

#include "core/value.h"
#include "formats/psd/document.h"

// Smart objects.

namespace pixmill::psd {

inline bool isPlaced(const Record& record) { return record.block({"SoLd", "SoLE", "PlLd"}) != nullptr; }

/// The layer's `content`: how its source is laid on the canvas. Null when the file does not say.
Value placementOf(const Record& record);
/// All that a placement covers.
Rect boundsOfPlacement(const Value& placement);
/// Whether the source alone gives the layer's picture.
bool canDrawPlaced(const Document& document, const Value& placement);
/// `area` of the canvas at `size`, drawn from the source. Null when that turns out to have no picture.
VImage placedPicture(const Document& document, const Value& placement, const Rect& area, Size size, Context& context);

}  // namespace pixmill::psd
