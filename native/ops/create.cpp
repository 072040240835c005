#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "ops/operation.h"
#include "picture/colour.h"

namespace pixmill {
namespace {

VImage solid(const Node& node, const std::vector<VImage>& /*inputs*/, Context& /*context*/) {
  const Colour colour = colourFrom(node.args["color"]);
  Buffer pixel(4);
  std::ranges::transform(colour, pixel.data(), [](double sample) {
    return static_cast<uint8_t>(std::lround(std::clamp(sample, 0.0, 255.0)));
  });
  return pictureFrom(SharedBytes(std::move(pixel)), {1, 1}, colour[3] < 255 ? 4 : 3, VIPS_FORMAT_UCHAR)
      .embed(0, 0, node.size.width, node.size.height, VImage::option()->set("extend", VIPS_EXTEND_COPY));
}

VImage raw(const Node& node, const std::vector<VImage>& /*inputs*/, Context& context) {
  const int channels = node.args["channels"].integer();
  const bool deep = node.args["depth"].integer(8) == 16;
  const SharedBytes& samples = node.args["data"].bytes();
  if (channels < 1 || channels > 4 || std::ssize(samples) != node.size.area() * channels * (deep ? 2 : 1)) {
    throw Error(ErrorCode::OperationFailed, "raw pixels must be width x height x channels samples, of 1 to 4 channels");
  }
  const VImage picture = pictureFrom(samples, node.size, channels, deep ? VIPS_FORMAT_USHORT : VIPS_FORMAT_UCHAR);
  const Value& profile = node.args["profile"];
  return profile.isNull() ? picture : withProfile(picture, profile.bytes().span(), context);
}

const RegisterOperation kSolid({"solid", "color", OperationKind::Point, solid});
const RegisterOperation kRaw({"raw", "channels depth data profile", OperationKind::Point, raw});

}  // namespace
}  // namespace pixmill
