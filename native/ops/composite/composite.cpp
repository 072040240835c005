#include <algorithm>

#include "core/error.h"
#include "ops/operation.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill {
namespace {

/// The inputs in one colour space and depth: that of `reference`, widened where another input needs more.
std::vector<VImage> harmonised(const std::vector<VImage>& inputs, const VImage& reference, Context& context) {
  const bool allGrey = std::ranges::all_of(inputs, isGrey);
  const bool keepsProfile = !isCmyk(reference) && isGrey(reference) == allGrey;
  const SharedBytes profile = keepsProfile ? profileOf(reference) : SharedBytes();
  std::vector<VImage> pictures;
  for (const VImage& input : inputs) {
    VImage picture = toProfile(input, profile.span(), context);
    if (!allGrey || !isGrey(picture)) picture = withColourBands(picture);
    pictures.push_back(withDepth(picture, reference.format() == VIPS_FORMAT_UCHAR ? 8 : 16));
  }
  return pictures;
}

VImage withOpacity(const VImage& picture, double opacity) {
  const VImage translucent = withAlpha(picture);
  if (opacity >= 1) return translucent;
  std::vector<double> factors(translucent.bands(), 1);
  factors.back() = opacity;
  return translucent.linear(factors, 0.5).cast(picture.format());
}

VImage composite(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const std::vector<VImage> pictures = harmonised(inputs, inputs.at(node.args["colorInput"].integer(0)), context);
  const Rect canvas{0, 0, node.size.width, node.size.height};
  VImage result;
  bool isOpaque = false;
  for (const Value& layer : node.args["layers"].items()) {
    if (layer["input"].isNull()) continue;
    if (layer["blend"]["mode"].text() != "normal") throw Error(ErrorCode::UnsupportedFeature, "unknown blend mode");
    const VImage& picture = pictures.at(layer["input"].integer());
    const Rect bounds{layer["x"].integer(), layer["y"].integer(), picture.width(), picture.height()};
    const double opacity = layer["opacity"].number();
    if (bounds.intersect(canvas).empty()) continue;
    isOpaque |= !hasAlpha(picture) && opacity >= 1 && bounds.intersect(canvas) == canvas;
    const VImage top = withOpacity(picture, opacity);
    result = result.is_null() ? top.embed(bounds.x, bounds.y, canvas.width, canvas.height)
                              : result.composite2(top, VIPS_BLEND_MODE_OVER,
                                                  VImage::option()->set("x", bounds.x)->set("y", bounds.y));
  }
  if (result.is_null())
    return pictureFrom(SharedBytes(Buffer::zeroed(4)), {1, 1}, 4, VIPS_FORMAT_UCHAR)
        .embed(0, 0, canvas.width, canvas.height);
  return isOpaque ? withoutAlpha(result) : result;
}

const RegisterOperation kComposite({"composite", Access::TopToBottom, composite});

}  // namespace
}  // namespace pixmill
