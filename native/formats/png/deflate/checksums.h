#pragma once

#include <cstdint>

#include "core/bytes.h"

namespace pixmill::png {

uint32_t crcOf(ByteSpan bytes, uint32_t before = 0);
uint32_t adlerOf(ByteSpan bytes, uint32_t before = 1);
/// The Adler-32 of two runs of bytes, from that of each.
uint32_t joinedAdler(uint32_t first, uint32_t second, uint64_t secondLength);

}  // namespace pixmill::png
