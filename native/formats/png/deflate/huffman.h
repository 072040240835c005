#pragma once

#include <cstdint>
#include <span>

namespace pixmill::png {

/// Code lengths of at most `longest` bits for up to 288 symbols that occur this often. The code is always complete,
/// as strict decoders demand, so at least two symbols get a length.
void chooseCodeLengths(std::span<const uint32_t> counts, int longest, uint8_t* lengths);

}  // namespace pixmill::png
