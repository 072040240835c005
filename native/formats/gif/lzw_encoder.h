#pragma once

#include <span>

#include "core/bytes.h"
#include "core/context.h"
#include "core/plane.h"

namespace pixmill::gif {

/// The code stream for the rows of `indices` in this order. Every index is below 2 to the power `rootBits`, 2 to 8.
Buffer lzwEncoded(const Plane& indices, std::span<const int> rows, int rootBits, Context& context);

}  // namespace pixmill::gif
