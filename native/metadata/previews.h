#pragma once

#include "core/bytes.h"

namespace pixmill {

/// Whether a JPEG picture lies anywhere in the bytes.
bool holdsPreview(ByteSpan bytes);
/// The bytes with zeros over every JPEG picture in them. Nothing moves, so a maker note's offsets hold.
SharedBytes withoutPreviews(const SharedBytes& bytes);

}  // namespace pixmill
