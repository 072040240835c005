#include "picture/strip_colour.h"

#include <algorithm>

#include "metadata/icc.h"
#include "picture/colour.h"
#include "picture/strips.h"
#include "strips/convert.h"
#include "strips/srgb_transform.h"

namespace pixmill {

bool takeForSrgb(StripSource& picture) {
  const SharedBytes& profile = picture.info().profile;
  if (picture.layout().model == ColourModel::Cmyk || !(profile.empty() || isSrgbProfile(profile.span()))) return false;
  picture.setProfile({});
  return true;
}

Strips inProfile(Strips picture, const SharedBytes& profile, BatchCache& cache, Context& context) {
  if (!profile.empty() && std::ranges::equal(picture->info().profile.span(), profile.span())) return picture;
  const bool meansSrgb = profile.empty() || isSrgbProfile(profile.span());
  const RasterInfo from = picture->info();
  const bool isColour = from.layout.model == ColourModel::Rgb || from.layout.model == ColourModel::YCbCr;
  if (meansSrgb && (isColour || profile.empty()) && takeForSrgb(*picture)) {
    picture->setProfile(profile);
    return picture;
  }
  if (meansSrgb && isColour && from.layout.depth == 8) {
    if (auto transform = SrgbTransform::from(from.profile.span(), cache)) {
      const auto rgb = PixelLayout::planar(ColourModel::Rgb, from.layout.hasAlpha);
      picture = SrgbTransform::applied(std::move(transform), converted(std::move(picture), rgb));
      picture->setProfile(profile);
      return picture;
    }
  }
  return stripsOf(toProfile(pictureOf(std::move(picture)), profile.span(), context), context);
}

}  // namespace pixmill
