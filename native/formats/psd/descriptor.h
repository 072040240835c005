#pragma once

#include "core/value.h"

namespace pixmill::psd {

/// Photoshop's nested settings, which start `offset` bytes into a block. Keys lose their trailing spaces; a number
/// loses its unit, and an enumeration is its value's name. Null when there is no block or it cannot be understood.
Value descriptorIn(const SharedBytes* block, size_t offset);

}  // namespace pixmill::psd
