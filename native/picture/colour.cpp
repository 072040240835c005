#include "picture/colour.h"

#include <algorithm>

#include "core/error.h"
#include "metadata/icc.h"
#include "picture/profile_file.h"
#include "picture/samples.h"

namespace pixmill {
namespace {

bool isNeutral(const Colour& colour) { return colour[0] == colour[1] && colour[1] == colour[2]; }

}  // namespace

VImage transformed(const VImage& picture, const std::string& destination, VipsIntent intent) {
  const int depth = picture.format() == VIPS_FORMAT_UCHAR ? 8 : 16;
  const VImage whole = withDepth(picture, depth);
  const char* fallback = isCmyk(picture) ? "cmyk" : isGrey(picture) ? "sgrey" : "srgb";
  const VImage colour = withoutAlpha(whole).icc_transform(destination.c_str(), VImage::option()
                                                                                   ->set("embedded", true)
                                                                                   ->set("input_profile", fallback)
                                                                                   ->set("intent", intent)
                                                                                   ->set("depth", depth));
  return hasAlpha(whole) ? colour.bandjoin(whole[whole.bands() - 1]) : colour;
}

SharedBytes profileOf(const VImage& picture) { return blobOf(picture, VIPS_META_ICC_NAME); }

bool profileFits(ByteSpan profile, ColourModel model, Context& context) {
  if (profile.empty() || profileSpaceOf(profile) == profileSpaceFor(model)) return true;
  context.warn("its colour profile does not fit its channels, and was ignored");
  return false;
}

VImage withProfile(const VImage& picture, ByteSpan profile, Context& context) {
  return withBlob(picture, VIPS_META_ICC_NAME, profileFits(profile, modelOf(picture), context) ? profile : ByteSpan());
}

VImage toSrgb(const VImage& picture, Context& context) {
  const SharedBytes profile = profileOf(picture);
  VImage untagged = withBlob(picture, VIPS_META_ICC_NAME, {});
  if (!isCmyk(picture) && (profile.empty() || isSrgbProfile(profile.span()))) return untagged;
  try {
    return withBlob(transformed(picture, "srgb"), VIPS_META_ICC_NAME, {});
  } catch (const vips::VError&) {
    if (profile.empty()) throw;
    context.warn("its colour profile is damaged, and was ignored");
    return toSrgb(untagged, context);
  }
}

VImage toProfile(const VImage& picture, ByteSpan profile, Context& context) {
  if (profile.empty()) return toSrgb(picture, context);
  if (std::ranges::equal(profileOf(picture).span(), profile)) return picture;
  if (isSrgbProfile(profile)) return withBlob(withColourBands(toSrgb(picture, context)), VIPS_META_ICC_NAME, profile);
  const ProfileFile file(profile);
  return transformed(picture, file.path());
}

VImage toInksOf(const VImage& cmyk, const VImage& picture, Context& context) {
  const SharedBytes profile = profileOf(cmyk);
  if (!profile.empty()) return toProfile(picture, profile.span(), context);
  if (isCmyk(picture) && profileOf(picture).empty()) return picture;
  return withBlob(transformed(picture, "cmyk"), VIPS_META_ICC_NAME, {});
}

VImage paintable(const VImage& picture, bool keepsInks, Context& context) {
  return isCmyk(picture) && !keepsInks ? toSrgb(picture, context) : picture;
}

VImage ableToShow(const VImage& picture, const Colour& colour, Context& context) {
  if (isGrey(picture) && !isNeutral(colour)) return withColourBands(toSrgb(picture, context));
  return picture;
}

std::vector<double> inkFor(const VImage& picture, const Colour& colour, Context& context) {
  std::vector<double> ink(colour.begin(), colour.begin() + (isGrey(picture) ? 1 : 3));
  const SharedBytes profile = profileOf(picture);
  const bool isBlackOrWhite = isNeutral(colour) && (colour[0] == 0 || colour[0] == 255);
  if (isCmyk(picture) && isBlackOrWhite) {
    // Bare paper, and black from one plate, which cannot print out of register.
    ink = {0, 0, 0, 255 - colour[0]};
  } else if ((isCmyk(picture) || !profile.empty()) && !isBlackOrWhite) {
    Buffer pixel(3);
    std::transform(colour.begin(), colour.begin() + 3, pixel.data(), [](double v) { return static_cast<uint8_t>(v); });
    const VImage swatch = pictureFrom(SharedBytes(std::move(pixel)), {1, 1}, 3, VIPS_FORMAT_UCHAR);
    ink = (isCmyk(picture) ? toInksOf(picture, swatch, context) : toProfile(swatch, profile.span(), context))
              .getpoint(0, 0);
  }
  for (double& sample : ink) sample *= fullScaleOf(picture) / 255;
  return ink;
}

VImage flattened(const VImage& picture, const Colour& background, Context& context) {
  if (!hasAlpha(picture)) return picture;
  const VImage able = ableToShow(picture, background, context);
  const VImage alpha = able[able.bands() - 1] / fullScaleOf(able);
  const VImage blended = withoutAlpha(able) * alpha + (1 - alpha) * inkFor(able, background, context);
  return able.format() == VIPS_FORMAT_FLOAT ? blended : (blended + 0.5).cast(able.format());
}

}  // namespace pixmill
