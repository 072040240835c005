#include "formats/layered/row_picture.h"

#include <cstring>

#include "picture/generated.h"

namespace pixmill::layered {
namespace {

/// Up to here, decoding at once costs less than a pipeline.
constexpr size_t kMostEagerBytes = 1 << 20;

class RowFiller final : public RegionFiller {
 public:
  explicit RowFiller(const RowSource& rows) : rows_(rows) {}

  void fill(const Rect& area, uint8_t* first, size_t stride) override {
    const size_t rowBytes = rows_.rowBytes();
    if (rows_.rowsAtOnce == 1 && area.width == rows_.size.width && stride == rowBytes) {
      return rows_.fill(area.y, area.height, first);
    }
    if (area.y < top_ || area.y + area.height > bottom_) makeBand(area);
    for (int y = area.y; y < area.y + area.height; y++, first += stride) {
      const uint8_t* row = band_.data() + rowBytes * (y - top_);
      std::memcpy(first, row + rows_.pixelBytes() * area.x, rows_.pixelBytes() * area.width);
    }
  }

 private:
  void makeBand(const Rect& area) {
    const int step = rows_.rowsAtOnce;
    const int bottom = std::min(rows_.size.height, (area.y + area.height + step - 1) / step * step);
    top_ = area.y / step * step;
    bottom_ = top_;
    band_.resize(rows_.rowBytes() * (bottom - top_));
    rows_.fill(top_, bottom - top_, band_.data());
    bottom_ = bottom;
  }

  const RowSource& rows_;
  /// The whole rows that were made last.
  Buffer band_;
  int top_ = 0;
  int bottom_ = 0;
};

}  // namespace

VImage pictureOf(RowSource rows, Context& context) {
  context.checkSize(rows.size);
  const VipsBandFormat format = rows.deep ? VIPS_FORMAT_USHORT : VIPS_FORMAT_UCHAR;
  if (const size_t size = rows.rowBytes() * rows.size.height; size <= kMostEagerBytes) {
    Buffer samples(size);
    rows.fill(0, rows.size.height, samples.data());
    return pictureFrom(SharedBytes(std::move(samples)), rows.size, rows.bands, format, rows.cmyk);
  }
  const auto shared = std::make_shared<const RowSource>(std::move(rows));
  const VImage picture = generatedPicture(shared->size, shared->bands, format, {},
                                          [shared] { return std::make_unique<RowFiller>(*shared); });
  return shared->cmyk ? picture.copy(VImage::option()->set("interpretation", VIPS_INTERPRETATION_CMYK)) : picture;
}

}  // namespace pixmill::layered
