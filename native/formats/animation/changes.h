#pragma once

#include <cstddef>
#include <cstdint>

#include "core/geometry.h"

namespace pixmill {

/// Interleaved rows in someone else's memory.
struct RowsInMemory {
  const uint8_t* first;
  size_t stride;
};

/// The least rectangle around the pixels that differ; empty when none does.
Rect changedArea(RowsInMemory before, RowsInMemory after, Size size, size_t pixelBytes);

/// The least rectangle around both. An empty one adds nothing.
Rect enclosing(const Rect& a, const Rect& b);

}  // namespace pixmill
