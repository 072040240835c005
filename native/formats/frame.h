#pragma once

#include "core/context.h"
#include "formats/decoder.h"

namespace vips {
class VImage;
}

namespace pixmill {

/// Tightly packed samples.
struct Frame {
  FrameLayout layout;
  SharedBytes samples;

  ByteSpan row(int y) const { return samples.span().subspan(layout.rowBytes() * y, layout.rowBytes()); }
};

/// The layout of a still picture with this header.
inline FrameLayout layoutOf(const Header& header) {
  return {header.size, header.model, header.hasAlpha, header.depth > 8 ? 16 : 8};
}

/// Throws unless a decoder's row belongs to the frame that it began.
void checkRow(const FrameLayout& layout, int y, ByteSpan pixels);

/// A frame as an engine picture, without a copy.
vips::VImage pictureOf(const Frame& frame, ByteSpan profile, Context& context);
/// Computes an engine picture of 8 or 16 bits.
Frame frameOf(const vips::VImage& picture, Context& context);

}  // namespace pixmill
