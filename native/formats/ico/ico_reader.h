#pragma once

#include <memory>

#include "formats/format.h"

namespace pixmill {

constexpr size_t kIcoHeaderSize = 6;
constexpr size_t kIcoEntrySize = 16;

/// Reads an icon or a cursor. Its picture is the largest and deepest entry, or the smallest that covers a wanted size.
std::unique_ptr<Reader> openIco(const Source& source);

}  // namespace pixmill
