#include "formats/prepare.h"

#include "picture/samples.h"

namespace pixmill {

VImage preparedFor(const FormatInfo::Holds& holds, const VImage& picture, bool convertToSrgb, const Colour& background,
                   Context& context) {
  const bool holdsModel = isCmyk(picture) ? holds.cmyk : !isGrey(picture) || holds.grey;
  VImage prepared = convertToSrgb || !holds.profile || !holdsModel ? toSrgb(picture, context) : picture;
  if (!holds.grey) prepared = withColourBands(prepared);
  if (!holds.alpha) prepared = flattened(prepared, background, context);
  return withDepth(prepared, holds.depth >= 16 && prepared.format() != VIPS_FORMAT_UCHAR ? 16 : 8);
}

}  // namespace pixmill
