#pragma once

#include <string>
#include <string_view>

#include "core/value.h"

namespace pixmill::ora {

/// A layer's `blend` for a `composite-op`; null when it is unknown.
Value blendOf(std::string_view compositeOp);
/// One of the specification's own operators; empty when it has none for this mode.
std::string compositeOpOf(std::string_view mode);

}  // namespace pixmill::ora
