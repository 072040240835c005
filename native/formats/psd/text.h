#pragma once

#include "core/value.h"
#include "formats/psd/file.h"

namespace pixmill::psd {

/// A text layer's `content`: its wording, and the style that most of it has. Null when that is damaged.
Value textContentOf(const Record& record);

}  // namespace pixmill::psd
