// Filters that spread what a picture uses of some quantity over the whole range.
#include <limits>

#include "ops/composite/lab.h"
#include "ops/filters/colour_models.h"
#include "ops/filters/pixel_rows.h"
#include "ops/operation.h"
#include "picture/samples.h"

namespace pixmill::filters {
namespace {

struct Range {
  float least = std::numeric_limits<float>::max();
  float most = std::numeric_limits<float>::lowest();

  void include(float value) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  bool isFlat() const { return most - least < 1e-5F; }
  float stretched(float value) const { return isFlat() ? value : (value - least) / (most - least); }
};

using Ranges = std::array<Range, 3>;

/// Finds the ranges of `measure(colour)` over all pixels, transparent ones too as in GEGL,
/// then calls `change(colour, ranges)`.
template <typename Measure, typename Change>
VImage stretchedBy(const VImage& input, Light light, Context& context, Measure measure, Change change) {
  const VImage picture = inMemory(editable(input, context), context);
  Ranges ranges;
  visitRows(picture, light, context, [&](std::span<Pixel> row) {
    for (const Pixel& pixel : row) measure(pixel.colour, ranges);
  });
  return changedPixels(picture, light, [=](Pixel& pixel) { change(pixel.colour, ranges); });
}

VImage stretchContrast(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const int step = node.args["keepColors"].flag() ? 0 : 1;
  return stretchedBy(
      inputs.at(0), lightOf(node.args), context,
      [=](const Rgb& colour, Ranges& ranges) {
        for (int band = 0; band < 3; band++) ranges[band * step].include(colour[band]);
      },
      [=](Rgb& colour, const Ranges& ranges) {
        for (int band = 0; band < 3; band++) colour[band] = ranges[band * step].stretched(colour[band]);
      });
}

VImage stretchHsv(const Node& /*node*/, const std::vector<VImage>& inputs, Context& context) {
  return stretchedBy(
      inputs.at(0), Light::Encoded, context,
      [](const Rgb& colour, Ranges& ranges) {
        const Hsv hsv = Hsv::of(colour);
        ranges[0].include(hsv.saturation);
        ranges[1].include(hsv.value);
      },
      [](Rgb& colour, const Ranges& ranges) {
        const Hsv hsv = Hsv::of(colour);
        colour = Hsv{hsv.hue, ranges[0].stretched(hsv.saturation), ranges[1].stretched(hsv.value)}.rgb();
      });
}

VImage stretchChroma(const Node& /*node*/, const std::vector<VImage>& inputs, Context& context) {
  return stretchedBy(
      inputs.at(0), Light::Linear, context,
      [](const Rgb& colour, Ranges& ranges) { ranges[0].include(composite::labOf(colour).chroma()); },
      [](Rgb& colour, const Ranges& ranges) {
        const composite::Lab lab = composite::labOf(colour);
        if (!lab.hasHue() || ranges[0].isFlat()) return;
        colour = rgbOf(lab.withChroma(100 * ranges[0].stretched(lab.chroma()), lab.lightness));
      });
}

const RegisterOperation kStretchContrast({"stretch-contrast", "keepColors linear", OperationKind::Gathering,
                                          stretchContrast});
const RegisterOperation kStretchHsv({"stretch-hsv", "", OperationKind::Gathering, stretchHsv});
const RegisterOperation kStretchChroma({"stretch-chroma", "", OperationKind::Gathering, stretchChroma});

}  // namespace
}  // namespace pixmill::filters
