#include "formats/frame.h"

#include "core/error.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill {

void checkRow(const FrameLayout& layout, int y, ByteSpan pixels) {
  if (y >= 0 && y < layout.size.height && pixels.size() >= layout.rowBytes()) return;
  throw Error(ErrorCode::Internal, "a decoder gave a row that is not in its frame");
}

VImage pictureOf(const Frame& frame, ByteSpan profile, Context& context) {
  const FrameLayout& layout = frame.layout;
  const VipsBandFormat format = layout.depth == 16 ? VIPS_FORMAT_USHORT : VIPS_FORMAT_UCHAR;
  const bool cmyk = layout.model == ColourModel::Cmyk;
  return withProfile(pictureFrom(frame.samples, layout.size, layout.channels(), format, cmyk), profile, context);
}

Frame frameOf(const VImage& picture, Context& context) {
  const int depth = picture.format() == VIPS_FORMAT_UCHAR ? 8 : 16;
  return {{sizeOf(picture), modelOf(picture), hasAlpha(picture), depth}, samplesOf(withDepth(picture, depth), context)};
}

}  // namespace pixmill
