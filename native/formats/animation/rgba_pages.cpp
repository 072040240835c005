#include "formats/animation/rgba_pages.h"

#include <algorithm>

#include "formats/libvips/libvips_saver.h"
#include "formats/rgba_view.h"
#include "picture/colour.h"
#include "picture/samples.h"
#include "picture/strips.h"
#include "strips/convert.h"

namespace pixmill {

RgbaPages::RgbaPages(const SaveRequest& request, const FormatInfo& format, int longestSide, Context& context)
    : request_(request), context_(context), first_(request.strips(0)), info_(first_->info()) {
  checkLongestSide(format, info_.size, longestSide);
}

Plane RgbaPages::page(int index) {
  if (index == 0) return rgbaOf(std::move(first_));
  Strips page = request_.strips(index);
  if (page->info().size == info_.size && std::ranges::equal(page->info().profile.span(), info_.profile.span())) {
    return rgbaOf(std::move(page));
  }
  const VImage alike = withAlpha(toProfile(pictureOf(std::move(page)), info_.profile.span(), context_));
  return rgbaOf(stripsOf(alike.embed(0, 0, info_.size.width, info_.size.height), context_));
}

Plane rgbaOf(Strips picture) {
  Plane pixels(picture->info().size, 4);
  const Strips rgba = converted(std::move(picture), {ColourModel::Rgb, true});
  while (const Strip* strip = rgba->next()) {
    const PlaneRows& rows = (*strip)[0];
    for (int y = rows.first; y < rows.end(); y++)
      std::memcpy(pixels.row(y), rows.row(y), size_t{4} * pixels.size().width);
  }
  return pixels;
}

}  // namespace pixmill
