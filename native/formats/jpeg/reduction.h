#pragma once

#include "formats/format.h"
#include "formats/jpeg/plane_decoder.h"

// How far a picture may be reduced while it is decoded. A reduced sample is a plain mean, which folds fine patterns
// over into coarse ones; the more the resize after it is left to do, the less of them shows.

namespace pixmill::jpeg {

/// 1, 2, 4 or 8: as far as any picture bears, for a caller that scales it to `wanted` (or to nothing).
int shrinkFor(Size size, Size wanted);

/// For each component by itself, and farther where the caller allows that and the decoder can watch for patterns.
PlaneRequest planeRequestFor(const Frame& frame, const LoadRequest& request);

}  // namespace pixmill::jpeg
