#include "ops/filters/pixel_rows.h"

#include "ops/composite/rows.h"
#include "ops/filters/input_region.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill::filters {
namespace {

using composite::Layout;
using composite::SampleType;

Layout layoutOf(const VImage& picture) {
  return {picture.format() == VIPS_FORMAT_UCHAR ? SampleType::Byte : SampleType::Short, picture.bands()};
}

/// Turns one row of samples into another, with a row of pixels to work in.
using RowMap = std::function<void(const uint8_t* from, std::span<Pixel> scratch, uint8_t* to)>;

class RowMapper final : public RegionFiller {
 public:
  RowMapper(const VImage& input, RowMap map) : region_(input), map_(std::move(map)) {}

  void fill(const Rect& area, uint8_t* first, size_t stride) override {
    region_.prepare(area);
    scratch_.resize(area.width);
    for (int row = 0; row < area.height; row++) {
      map_(region_.at(area.x, area.y + row), scratch_, first + row * stride);
    }
  }

 private:
  InputRegion region_;
  RowMap map_;
  std::vector<Pixel> scratch_;
};

VImage mapped(const VImage& input, VipsBandFormat format, const RowMap& map) {
  return generatedPicture(sizeOf(input), input.bands(), format, {input},
                          [input, map] { return std::make_unique<RowMapper>(input, map); });
}

void store(std::span<Pixel> pixels, Light light, Layout layout, uint8_t* to) {
  composite::convert(pixels, light, Light::Encoded);
  composite::storePixels(pixels, layout, to);
}

}  // namespace

VImage editable(const VImage& picture, Context& context) {
  const VImage whole = picture.format() == VIPS_FORMAT_UCHAR ? picture : withDepth(picture, 16);
  return isCmyk(whole) ? toSrgb(whole, context) : whole;
}

VImage editableInColour(const VImage& picture, Context& context) {
  const VImage whole = editable(picture, context);
  return isGrey(whole) ? withColourBands(toSrgb(whole, context)) : whole;
}

Light lightOf(const Value& args) { return args["linear"].flag() ? Light::Linear : Light::Encoded; }

VImage changedRows(const VImage& picture, Light light, RowChange change) {
  const Layout layout = layoutOf(picture);
  return mapped(picture, picture.format(),
                [=, change = std::move(change)](const uint8_t* from, std::span<Pixel> row, uint8_t* to) {
                  composite::loadPixels(from, layout, light, row);
                  change(row);
                  store(row, light, layout, to);
                });
}

void visitRows(const VImage& picture, Light light, Context& context, const RowChange& visit) {
  const Layout layout = layoutOf(picture);
  const auto* samples = static_cast<const uint8_t*>(picture.data());
  std::vector<Pixel> row(picture.width());
  for (int y = 0; y < picture.height(); y++) {
    context.checkCancelled();
    composite::loadPixels(samples + y * row.size() * layout.pixelBytes(), layout, light, row);
    visit(row);
  }
}

VImage weighted(const VImage& picture, Light light) {
  const Layout layout = layoutOf(picture);
  const int colours = colourBandsOf(picture);
  return mapped(picture, VIPS_FORMAT_FLOAT, [=](const uint8_t* from, std::span<Pixel> row, uint8_t* to) {
    composite::loadPixels(from, layout, light, row);
    auto* sample = reinterpret_cast<float*>(to);
    for (const Pixel& pixel : row) {
      for (int band = 0; band < colours; band++) *sample++ = pixel.colour[band] * pixel.alpha;
      if (layout.hasAlpha()) *sample++ = pixel.alpha;
    }
  });
}

VImage unweighted(const VImage& samples, Light light, const VImage& original) {
  const Layout layout{layoutOf(original).type, samples.bands()};
  const VImage floats = samples.cast(VIPS_FORMAT_FLOAT);
  return mapped(floats, original.format(), [=](const uint8_t* from, std::span<Pixel> row, uint8_t* to) {
    composite::loadPixels(from, {SampleType::Float, layout.bands}, Light::Encoded, row);
    for (Pixel& pixel : row) {
      const float factor = pixel.alpha > 1e-6F ? 1 / pixel.alpha : 0;
      for (float& value : pixel.colour) value *= factor;
    }
    store(row, light, layout, to);
  });
}

}  // namespace pixmill::filters
