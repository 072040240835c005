#include "formats/libvips/stacked_pages.h"

#include <cstring>

#include "core/error.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill {

StackedPages::StackedPages(const SaveRequest& request, Context& context)
    : request_(request), context_(context), first_(request.page(0)), stacked_(first_) {
  if (request.pageCount == 1) return;
  if (int64_t{first_.height()} * request.pageCount > VIPS_MAX_COORD) {
    throw Error(ErrorCode::LimitExceeded, "there are too many frames of this height for one file; split the batch");
  }
  // A later frame may have colour or transparency that the first one lacks.
  first_ = withAlpha(withColourBands(first_));

  VImage tall(vips_image_new());
  vips_image_init_fields(tall.get_image(), first_.width(), first_.height() * request.pageCount, first_.bands(),
                         first_.format(), VIPS_CODING_NONE, first_.interpretation(), 1, 1);
  if (vips_image_pipelinev(tall.get_image(), VIPS_DEMAND_STYLE_THINSTRIP, nullptr) != 0 ||
      vips_image_generate(tall.get_image(), nullptr, generate, nullptr, this, nullptr) != 0) {
    throw vips::VError();
  }
  stacked_ = withBlob(tall.sequential(), VIPS_META_ICC_NAME, profileOf(first_).span()).copy();
  stacked_.set(VIPS_META_PAGE_HEIGHT, first_.height());
}

void StackedPages::rethrowFailure() const {
  if (failure_) std::rethrow_exception(failure_);
}

int StackedPages::generate(VipsRegion* region, void* /*sequence*/, void* self, void* /*unused*/, gboolean* /*stop*/) {
  auto& pages = *static_cast<StackedPages*>(self);
  const std::lock_guard lock(pages.mutex_);
  try {
    if (!pages.failure_) pages.fill(region);
  } catch (...) {
    pages.failure_ = std::current_exception();
  }
  return pages.failure_ ? -1 : 0;
}

void StackedPages::fill(VipsRegion* region) {
  const VipsRect& area = region->valid;
  const size_t pixelBytes = VIPS_IMAGE_SIZEOF_PEL(region->im);
  for (int y = area.top; y < area.top + area.height; y++) {
    const int index = y / first_.height();
    if (index != index_) {
      samples_ = {};
      samples_ = samplesOf(index == 0 ? first_ : conformed(request_.page(index)), context_);
      index_ = index;
    }
    const size_t pixel = static_cast<size_t>(y % first_.height()) * first_.width() + area.left;
    std::memcpy(VIPS_REGION_ADDR(region, area.left, y), samples_.data() + pixel * pixelBytes, area.width * pixelBytes);
  }
}

VImage StackedPages::conformed(const VImage& page) const {
  const VImage rgb = withColourBands(toProfile(page, profileOf(first_).span(), context_));
  return withAlpha(withDepth(rgb, first_.format() == VIPS_FORMAT_UCHAR ? 8 : 16))
      .embed(0, 0, first_.width(), first_.height());
}

}  // namespace pixmill
