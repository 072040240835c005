#pragma once

#include <cstddef>

#include "core/bytes.h"

namespace pixmill::png {

/// Brings 8-bit RGB or RGBA samples of at most 256 colours down to `most`, by merging those that cost least to merge.
void mergeColours(MutableByteSpan samples, size_t channels, size_t most);

}  // namespace pixmill::png
