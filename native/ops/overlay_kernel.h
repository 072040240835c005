#pragma once

#include "ops/operation.h"

namespace pixmill {

/// `composite` where plain layers lie on one picture, as a watermark does. It touches only what they cover.
RowKernel overlayKernel();

}  // namespace pixmill
