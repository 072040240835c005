#include "formats/layered/row_picture.h"

#include <cstring>

#include "core/error.h"

namespace pixmill::layered {
namespace {

/// Up to here, decoding at once costs less than a pipeline.
constexpr size_t kMostEagerBytes = 1 << 20;

/// The whole rows that one thread made last.
struct Band {
  Buffer samples;
  int top = 0;
  int bottom = 0;
};

void fillRegion(const RowSource& rows, Band& band, VipsRegion* region) {
  const VipsRect& area = region->valid;
  const size_t rowBytes = rows.rowBytes();
  if (rows.rowsAtOnce == 1 && area.width == rows.size.width && VIPS_REGION_LSKIP(region) == rowBytes) {
    return rows.fill(area.top, area.height, VIPS_REGION_ADDR(region, 0, area.top));
  }
  if (area.top < band.top || area.top + area.height > band.bottom) {
    const int step = rows.rowsAtOnce;
    const int top = area.top / step * step;
    const int bottom = std::min(rows.size.height, (area.top + area.height + step - 1) / step * step);
    band.bottom = 0;
    band.samples.resize(rowBytes * (bottom - top));
    rows.fill(top, bottom - top, band.samples.data());
    band.top = top;
    band.bottom = bottom;
  }
  for (int y = area.top; y < area.top + area.height; y++) {
    const uint8_t* first = band.samples.data() + rowBytes * (y - band.top) + rows.pixelBytes() * area.left;
    std::memcpy(VIPS_REGION_ADDR(region, area.left, y), first, rows.pixelBytes() * area.width);
  }
}

int generate(VipsRegion* region, void* band, void* rows, void* /*unused*/, gboolean* /*stop*/) {
  try {
    fillRegion(*static_cast<const RowSource*>(rows), *static_cast<Band*>(band), region);
    return 0;
  } catch (...) {
    vips_error("layerload", "%s", currentError().what());
    return -1;
  }
}

void* startBand(VipsImage* /*image*/, void* /*rows*/, void* /*unused*/) { return new (std::nothrow) Band; }

int stopBand(void* band, void* /*rows*/, void* /*unused*/) {
  std::unique_ptr<Band>(static_cast<Band*>(band)).reset();
  return 0;
}

}  // namespace

VImage pictureOf(RowSource rows, Context& context) {
  context.checkSize(rows.size);
  const VipsBandFormat format = rows.deep ? VIPS_FORMAT_USHORT : VIPS_FORMAT_UCHAR;
  if (const size_t size = rows.rowBytes() * rows.size.height; size <= kMostEagerBytes) {
    Buffer samples(size);
    rows.fill(0, rows.size.height, samples.data());
    return pictureFrom(SharedBytes(std::move(samples)), rows.size, rows.bands, format, rows.cmyk);
  }

  const VImage like = pictureFrom(SharedBytes(Buffer::zeroed(rows.pixelBytes())), {1, 1}, rows.bands, format, rows.cmyk);
  VImage picture(vips_image_new());
  VipsImage* image = picture.get_image();
  vips_image_init_fields(image, rows.size.width, rows.size.height, rows.bands, format, VIPS_CODING_NONE,
                         like.interpretation(), 1, 1);
  auto owned = std::make_unique<RowSource>(std::move(rows));
  RowSource* source = owned.get();
  attach(image, std::move(owned));
  if (vips_image_pipelinev(image, VIPS_DEMAND_STYLE_FATSTRIP, nullptr) != 0 ||
      vips_image_generate(image, startBand, generate, stopBand, source, nullptr) != 0) {
    throw vips::VError();
  }
  return picture;
}

}  // namespace pixmill::layered
