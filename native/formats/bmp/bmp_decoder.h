#pragma once

#include <memory>

#include "core/context.h"
#include "formats/decoder.h"

namespace pixmill {

constexpr size_t kBmpFileHeaderSize = 14;

/// Where the bitmap header starts: later in an OS/2 bitmap array, of which the first bitmap is read.
size_t dibOffsetIn(ByteSpan head);
std::unique_ptr<Decoder> newBmpDecoder(Context& context);

}  // namespace pixmill
