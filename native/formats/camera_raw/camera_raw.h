#pragma once

#include "core/source.h"

namespace pixmill {

/// Most raw files are TIFF files whose first page is a thumbnail. Throws `unsupported-feature` for such a one.
void refuseCameraRaw(const Source& tiff);

}  // namespace pixmill
