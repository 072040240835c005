#pragma once

#include <string>

#include "core/value.h"

namespace pixmill {

/// The libvips operations from image to image that touch no file: the one of this name, or all when it is empty.
/// Each is a `VipsOperation` of lib/engine/addon.ts. Arguments that a recipe may not give are left out.
Value describeLibvipsOperations(const std::string& name);

}  // namespace pixmill
