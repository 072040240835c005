#pragma once

#include "core/bytes.h"

namespace pixmill::layered {

enum class Wrapping { None, Zlib };

/// Exactly `size` bytes. Throws `corrupt`, before allocating if `packed` is too short to hold that many.
Buffer inflated(ByteSpan packed, uint64_t size, Wrapping wrapping);
/// Fills as much of `into` as the start of a stream gives, and returns the count.
size_t inflateStart(ByteSpan packed, MutableByteSpan into, Wrapping wrapping);
/// A zlib stream.
Buffer deflated(ByteSpan bytes);

}  // namespace pixmill::layered
