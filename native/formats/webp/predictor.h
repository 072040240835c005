#pragma once

#include "core/context.h"
#include "core/plane.h"

namespace pixmill::webp {

/// One channel after the predictor transform of lossless WebP (RFC 9649, section 3.5.1).
struct PredictedPlane {
  static constexpr int kTileBits = 4;

  int tilesAcross = 0;
  /// Both are tightly packed rows: of tiles, and of samples.
  Buffer modes;
  Buffer residuals;
};

/// Each tile gets the mode that leaves the least.
PredictedPlane predict(const Plane& plane, Context& context);

}  // namespace pixmill::webp
