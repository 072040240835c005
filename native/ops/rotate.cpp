#include <numbers>

#include "ops/filters/pixel_rows.h"
#include "ops/operation.h"
#include "picture/samples.h"

namespace pixmill {
namespace {

/// More than any interpolator reaches, so that edges fade out smoothly.
constexpr int kMargin = 4;

VImage padded(const VImage& picture, VipsExtend extend, double beyond = 0) {
  return picture.embed(kMargin, kMargin, picture.width() + 2 * kMargin, picture.height() + 2 * kMargin,
                       VImage::option()->set("extend", extend)->set("background", std::vector{beyond}));
}

/// Turns a picture that has been `padded`.
VImage turned(const VImage& samples, const Node& node, double beyond = 0) {
  const double angle = node.args["angle"].number() * std::numbers::pi / 180;
  const std::string& kernel = node.args["interpolation"].text();
  // libvips counts from the centre of the first pixel, but its nearest neighbour rounds down.
  const double origin = kernel == "nearest" ? -kMargin : 0.5 - kMargin;
  return samples.affine({std::cos(angle), -std::sin(angle), std::sin(angle), std::cos(angle)},
                        VImage::option()
                            ->set("interpolate", vips::VInterpolate::new_from_name(kernel.c_str()))
                            ->set("idx", origin)
                            ->set("idy", origin)
                            ->set("odx", node.args["x"].number() - 0.5)
                            ->set("ody", node.args["y"].number() - 0.5)
                            ->set("oarea", std::vector{0, 0, node.size.width, node.size.height})
                            ->set("background", std::vector{beyond})
                            ->set("premultiplied", true));
}

/// Turns clockwise by `angle` degrees about the picture's top left corner, which lands on `x`, `y`.
/// The corners are transparent; for a mask they are `outside`, from 0 to 1.
VImage rotate(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const bool isMask = !node.args["outside"].isNull();
  const bool keepsInks = isCmyk(inputs.at(0)) && node.args["inks"].flag();
  const VImage editable = keepsInks ? inputs[0] : filters::editable(inputs[0], context);
  if (!isMask && !hasAlpha(editable) && node.args["cutsCorners"].flag()) {
    return turned(padded(editable, VIPS_EXTEND_COPY), node);
  }
  if (!isMask && !hasAlpha(editable)) {
    // With its colours carried on under the transparent margin, an opaque picture needs no weighting, nor floats.
    const VImage alpha = padded(withAlpha(editable)[editable.bands()], VIPS_EXTEND_BLACK);
    return turned(inMemory(padded(editable, VIPS_EXTEND_COPY).bandjoin(alpha), context), node);
  }
  if (keepsInks) return unpremultiplied(turned(padded(premultiplied(editable), VIPS_EXTEND_BLACK), node), editable);
  const VImage picture = isMask ? editable[0] : editable;
  const double beyond = node.args["outside"].number(0);
  const VImage samples = padded(filters::weighted(picture, filters::Light::Encoded), VIPS_EXTEND_BACKGROUND, beyond);
  return filters::unweighted(turned(samples, node, beyond), filters::Light::Encoded, picture);
}

const RegisterOperation kRotate({"rotate", "x y angle interpolation outside cutsCorners inks", OperationKind::Whole,
                                 rotate});

}  // namespace
}  // namespace pixmill
