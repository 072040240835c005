#pragma once

#include "formats/tiff/page.h"

namespace pixmill::tiff {

/// The first `size` bytes of a segment that is compressed as plain bytes, not as a picture. `Buffer::kSlack` bytes
/// after `packed` are readable. Throws `corrupt`.
Buffer decompressed(Compression compression, ByteSpan packed, size_t size);

}  // namespace pixmill::tiff
