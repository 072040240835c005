#pragma once

#include <span>

#include "core/bytes.h"
#include "formats/png/deflate/phrases.h"

namespace pixmill::png {

/// Deflate blocks that spell `bytes`. They end on a byte boundary, so that the next part of a stream can be made
/// apart and appended.
Buffer codedBlocks(ByteSpan bytes, std::span<const Phrase> phrases, bool endsStream);
/// The same without compression.
Buffer storedBlocks(ByteSpan bytes, bool endsStream);
/// About how many bits the phrases would take, without the headers of their blocks.
size_t estimatedBits(const uint8_t* bytes, std::span<const Phrase> phrases);

}  // namespace pixmill::png
