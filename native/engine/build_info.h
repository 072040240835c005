#pragma once

#include "core/value.h"

namespace pixmill {

/// What this build contains, for `pixmill doctor`: the `BuildInfo` of lib/engine/addon.ts.
Value describeBuild();

}  // namespace pixmill
