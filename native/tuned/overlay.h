#pragma once

#include <string>

#include "tuned/picture.h"

namespace pixmill::tuned {

/// How an overlay lies on a picture's samples. Pictures of many sizes share one of these, and so one `Overlay`.
struct OverlayFit {
  /// `place` is the overlay's rectangle on the picture, and has some pixels inside it.
  static OverlayFit on(const Picture& picture, const Rect& place, double opacity);
  std::string key() const;

  Model model;
  Size chromaStep;
  /// In the overlay's own pixels: all that the chroma samples beneath it cover of the picture.
  Rect covered;
  double opacity;
};

/// An overlay in a picture's own model and subsampling, so that blending touches only its rectangle.
class Overlay {
 public:
  /// `source` is grey or RGB, and grey if the picture is.
  Overlay(const Picture& source, const OverlayFit& fit);

  /// `x` and `y` are where the overlay's top left pixel goes.
  void blendOnto(Picture& picture, int x, int y) const;

 private:
  void blendOntoTranslucent(Picture& picture, int left, int top) const;

  Rect covered_;
  Picture colour_;
  Plane alpha_;
  /// Empty unless chroma is subsampled.
  Plane chromaAlpha_;
};

}  // namespace pixmill::tuned
