#pragma once

#include <initializer_list>

#include "picture/libvips.h"

namespace pixmill {

/// Numbers as a picture of one pixel each: how an operation answers `ask` of lib/procedures/ask.ts.
VImage answer(std::initializer_list<int32_t> numbers);

}  // namespace pixmill
