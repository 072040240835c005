#pragma once

#include "formats/png/description.h"

namespace pixmill::png {

/// The picture that the frames of an animation are drawn on, one after another. It always has alpha.
class Canvas {
 public:
  explicit Canvas(const Description& description);

  const FrameLayout& layout() const { return layout_; }
  ByteSpan samples() const { return samples_.span(); }
  ByteSpan row(int y) const { return samples().subspan(layout_.rowBytes() * y, layout_.rowBytes()); }

  /// Disposes of the frame before.
  void beginFrame(const Frame& frame);
  /// Draws a decoded row, once; `y` counts from the top of the frame.
  void draw(int y, const uint8_t* pixels);

 private:
  MutableByteSpan rowOfFrame(int y);

  FrameLayout layout_;
  bool framesHaveAlpha_;
  Buffer samples_;
  Frame frame_;
  /// What a frame that will be undone has covered.
  Buffer covered_;
};

}  // namespace pixmill::png
