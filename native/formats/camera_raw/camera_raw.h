#pragma once

#include "core/bytes.h"
#include "metadata/tiff_directory.h"

namespace pixmill {

/// Most raw files are TIFF files whose first page is a thumbnail. Throws `unsupported-feature` for such a one.
/// `head` is the start of the file.
void refuseCameraRaw(const tiff::Structure& file, ByteSpan head);

}  // namespace pixmill
