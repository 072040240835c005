#pragma once

#include "formats/webp/container.h"
#include "formats/webp/image_encoder.h"

namespace pixmill::webp {

/// The part of a frame that must be coded.
struct Patch {
  /// Empty when nothing has changed.
  Rect area;
  /// What has not changed within the area is clear, and lets the frame before show through.
  bool blends = false;
  /// RGBA.
  Plane pixels;
};

/// Turns whole RGBA frames of one size into patches.
class PatchMaker {
 public:
  explicit PatchMaker(const EncodeOptions& options);

  Patch patchFor(const Plane& frame);

 private:
  bool isLossless_;
  /// A sample that moves by no more than this has not changed: the encoder's own error is larger.
  int tolerance_;
  /// Each pixel as it was when it was last coded, so that slow changes add up. Empty before the first frame.
  Plane coded_;
};

}  // namespace pixmill::webp
