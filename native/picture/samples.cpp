#include "picture/samples.h"

namespace pixmill {
namespace {

VImage colourOf(const VImage& picture, int bands) { return picture.extract_band(0, VImage::option()->set("n", bands)); }

VImage interpreted(const VImage& picture, VipsInterpretation interpretation) {
  return picture.copy(VImage::option()->set("interpretation", interpretation));
}

VImage roundedTo(const VImage& picture, VipsBandFormat format) {
  return format == VIPS_FORMAT_FLOAT ? picture : (picture + 0.5).cast(format);
}

}  // namespace

double fullScaleOf(const VImage& picture) {
  return picture.format() == VIPS_FORMAT_UCHAR ? 255 : picture.format() == VIPS_FORMAT_USHORT ? 65535 : 1;
}

bool isCmyk(const VImage& picture) {
  return picture.interpretation() == VIPS_INTERPRETATION_CMYK && picture.bands() >= 4;
}

bool isGrey(const VImage& picture) { return picture.bands() <= 2; }

ColourModel modelOf(const VImage& picture) {
  return isGrey(picture) ? ColourModel::Grey : isCmyk(picture) ? ColourModel::Cmyk : ColourModel::Rgb;
}

int colourBandsOf(const VImage& picture) { return isGrey(picture) ? 1 : isCmyk(picture) ? 4 : 3; }

bool hasAlpha(const VImage& picture) { return picture.bands() > colourBandsOf(picture); }

VImage withAlpha(const VImage& picture) {
  return hasAlpha(picture) ? picture : picture.bandjoin_const({fullScaleOf(picture)});
}

VImage withoutAlpha(const VImage& picture) {
  return hasAlpha(picture) ? colourOf(picture, colourBandsOf(picture)) : picture;
}

VImage withDepth(const VImage& picture, int depth) {
  const bool deep = depth > 8;
  const VipsBandFormat format = deep ? VIPS_FORMAT_USHORT : VIPS_FORMAT_UCHAR;
  if (picture.format() == format) return picture;
  VImage scaled = picture.linear((deep ? 65535 : 255) / fullScaleOf(picture), 0.5).cast(format);
  if (isCmyk(picture)) return scaled;
  if (isGrey(picture)) return interpreted(scaled, deep ? VIPS_INTERPRETATION_GREY16 : VIPS_INTERPRETATION_B_W);
  return interpreted(scaled, deep ? VIPS_INTERPRETATION_RGB16 : VIPS_INTERPRETATION_sRGB);
}

VImage withColourBands(const VImage& picture) {
  if (!isGrey(picture)) return picture;
  const VImage grey = picture[0];
  const bool deep = picture.format() == VIPS_FORMAT_USHORT;
  const VImage rgb =
      interpreted(VImage::bandjoin({grey, grey, picture}), deep ? VIPS_INTERPRETATION_RGB16 : VIPS_INTERPRETATION_sRGB);
  return withBlob(rgb, VIPS_META_ICC_NAME, {});
}

VImage premultiplied(const VImage& picture) {
  return picture.premultiply(VImage::option()->set("max_alpha", fullScaleOf(picture)));
}

VImage unpremultiplied(const VImage& weighted, const VImage& original) {
  return roundedTo(weighted.unpremultiply(VImage::option()->set("max_alpha", fullScaleOf(original))),
                   original.format());
}

}  // namespace pixmill
