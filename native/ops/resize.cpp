#include "ops/resize.h"

#include "ops/operation.h"
#include "picture/samples.h"

namespace pixmill {
namespace {

VImage resampled(const VImage& picture, Size size, const std::string& kernel) {
  // The default gap puts a box filter first, which lets fine stripes alias; 3 keeps Lanczos in charge of what shows.
  VImage result =
      picture.resize(1.0 * size.width / picture.width(), VImage::option()
                                                             ->set("vscale", 1.0 * size.height / picture.height())
                                                             ->set("kernel", kernel.c_str())
                                                             ->set("gap", 3.0));
  if (sizeOf(result) == size) return result;
  return result.embed(0, 0, size.width, size.height, VImage::option()->set("extend", VIPS_EXTEND_COPY));
}

VImage resize(const Node& node, const std::vector<VImage>& inputs, Context& /*context*/) {
  return resized(inputs.at(0), node.size, node.args["kernel"].text());
}

const RegisterOperation kResize({"resize", Access::TopToBottom, resize});

}  // namespace

VImage resized(const VImage& picture, Size size, const std::string& kernel) {
  if (sizeOf(picture) == size) return picture;
  if (!hasAlpha(picture) || kernel == "nearest") return resampled(picture, size, kernel);
  return unpremultiplied(resampled(premultiplied(picture), size, kernel), picture);
}

}  // namespace pixmill
