#pragma once

#include "core/byte_reader.h"
#include "core/value.h"

namespace pixmill::psd {

constexpr size_t kLargestDescriptor = 16 << 20;

/// Photoshop's nested settings, which start `offset` bytes into a block. Keys lose their trailing spaces; an
/// enumeration is its value's name, and a length in points has a second member, "KEY unit". Null when there is no block
/// or it cannot be understood.
Value descriptorIn(const SharedBytes* block, size_t offset);
/// The same at a cursor. It throws what the other hides.
Value readDescriptor(ByteReader& in);

}  // namespace pixmill::psd
