#include "ops/resize.h"

#include <algorithm>
#include <array>
#include <optional>

#include "ops/filters/pixel_rows.h"
#include "ops/operation.h"
#include "picture/samples.h"
#include "strips/view.h"

namespace pixmill {
namespace {

/// In the order of `Filter`. libvips has the same names.
constexpr std::array kFilterNames{"linear", "cubic", "mitchell", "lanczos2", "lanczos3"};

/// Empty for "nearest".
std::optional<Filter> filterOf(const Node& node) {
  const auto found = std::ranges::find(kFilterNames, node.args["kernel"].text());
  return found == kFilterNames.end() ? std::nullopt : std::optional(static_cast<Filter>(found - kFilterNames.begin()));
}

VImage scaledByLibvips(const VImage& picture, Size size, const char* kernel) {
  if (sizeOf(picture) == size) return picture;
  // The default gap puts a box filter first, which lets fine stripes alias; 3 keeps Lanczos in charge of what shows.
  VImage result = picture.resize(
      1.0 * size.width / picture.width(),
      VImage::option()->set("vscale", 1.0 * size.height / picture.height())->set("kernel", kernel)->set("gap", 3.0));
  if (sizeOf(result) == size) return result;
  return result.embed(0, 0, size.width, size.height, VImage::option()->set("extend", VIPS_EXTEND_COPY));
}

/// libvips's own resize enlarges about the centre of the first pixel rather than its corner, which shifts the picture.
VImage enlarged(const VImage& picture, Size size, Filter filter) {
  if (sizeOf(picture) == size) return picture;
  constexpr int kMargin = 2;
  const double across = 1.0 * size.width / picture.width();
  const double down = 1.0 * size.height / picture.height();
  return picture
      .embed(kMargin, kMargin, picture.width() + 2 * kMargin, picture.height() + 2 * kMargin,
             VImage::option()->set("extend", VIPS_EXTEND_COPY))
      .affine(
          {across, 0, 0, down},
          VImage::option()
              ->set("interpolate", vips::VInterpolate::new_from_name(filter == Filter::Linear ? "bilinear" : "bicubic"))
              ->set("idx", 0.5 - kMargin)
              ->set("idy", 0.5 - kMargin)
              ->set("odx", -0.5)
              ->set("ody", -0.5)
              ->set("oarea", std::vector{0, 0, size.width, size.height})
              ->set("extend", VIPS_EXTEND_COPY)
              ->set("premultiplied", true));
}

VImage resampled(const VImage& picture, Size size, Filter filter) {
  const Size shrunk{std::min(size.width, picture.width()), std::min(size.height, picture.height())};
  return enlarged(scaledByLibvips(picture, shrunk, kFilterNames[static_cast<size_t>(filter)]), size, filter);
}

VImage resize(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const std::optional<Filter> filter = filterOf(node);
  if (!filter) return scaledByLibvips(inputs.at(0), node.size, "nearest");
  if (!node.args["linear"].flag() || isCmyk(inputs.at(0))) return resized(inputs.at(0), node.size, *filter);
  const VImage picture = filters::editable(inputs.at(0), context);
  const VImage light = resampled(filters::weighted(picture, filters::Light::Linear), node.size, *filter);
  return filters::unweighted(light, filters::Light::Linear, picture);
}

bool addResize(const Node& node, View& view) {
  const std::optional<Filter> filter = filterOf(node);
  if (!filter || view.isResized() || node.args["linear"].flag()) return false;
  view.resize(node.size, *filter);
  return true;
}

const RegisterOperation kResize({.name = "resize",
                                 .arguments = "kernel linear",
                                 .kind = OperationKind::Geometry,
                                 .apply = resize,
                                 .addToView = addResize});

}  // namespace

VImage resized(const VImage& picture, Size size, Filter filter) {
  if (sizeOf(picture) == size) return picture;
  if (!hasAlpha(picture)) return resampled(picture, size, filter);
  return unpremultiplied(resampled(premultiplied(picture), size, filter), picture);
}

}  // namespace pixmill
