#pragma once

#include "core/content.h"
#include "metadata/pixel_change.h"
#include "metadata/xmp.h"

namespace pixmill {

/// Moves what XMP places on the picture: faces and other regions, and a panorama's area on its sphere.
/// A region whose middle is cut off goes, name and all.
void followWithRegions(const PixelChange& change, Xmp& xmp, Ledger& losses);

}  // namespace pixmill
