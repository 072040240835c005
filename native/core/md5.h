#pragma once

#include <array>

#include "core/bytes.h"

namespace pixmill {

/// RFC 1321. Only for formats that prescribe it as a name: it proves nothing.
std::array<uint8_t, 16> md5Of(ByteSpan bytes);

}  // namespace pixmill
