#pragma once

#include <memory>
#include <string>

#include "core/context.h"
#include "strips/stage.h"

namespace pixmill {

/// How an overlay lies on a picture's samples. Pictures of many sizes share one of these, and so one `Overlay`.
struct OverlayFit {
  /// `place` is the overlay's rectangle on the picture, and has some pixels inside it.
  static OverlayFit on(const RasterInfo& picture, const Rect& place, double opacity);
  std::string key() const;

  ColourModel model;
  Size chromaStep;
  /// In the overlay's own pixels: all that the chroma samples beneath it cover of the picture.
  Rect covered;
  double opacity;
};

/// An overlay in a picture's own model and subsampling, so that blending touches only its rectangle.
class Overlay {
 public:
  /// `source` is grey or RGB of 8 bits, and grey if the picture is.
  Overlay(Strips source, const OverlayFit& fit, Context& context);

  /// The stage that blends it onto planes of 8 bits, with its top left pixel at `x`, `y`.
  static Strips blended(std::shared_ptr<const Overlay> overlay, Strips picture, int x, int y);

 private:
  void blendOntoOpaque(const Rect& area, StripBuffer& picture) const;
  void blendOntoTranslucent(const Rect& area, StripBuffer& picture) const;

  Rect covered_;
  /// With alpha, faded by the opacity.
  std::shared_ptr<const Raster> colours_;
  /// Empty unless chroma is subsampled.
  Plane chromaAlpha_;
};

}  // namespace pixmill
