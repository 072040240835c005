#include "ops/operation.h"
#include "picture/colour.h"
#include "picture/orientation.h"
#include "picture/samples.h"

namespace pixmill {
namespace {

VImage crop(const Node& node, const std::vector<VImage>& inputs, Context& /*context*/) {
  return inputs.at(0).crop(node.args["x"].integer(), node.args["y"].integer(), node.size.width, node.size.height);
}

VImage extend(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const Colour colour = colourFrom(node.args["color"]);
  VImage picture = ableToShow(inputs.at(0), colour, context);
  if (colour[3] < 255) picture = withAlpha(picture);
  std::vector<double> ink = inkFor(picture, colour, context);
  if (hasAlpha(picture)) ink.push_back(colour[3] * fullScaleOf(picture) / 255);
  return picture.embed(node.args["x"].integer(), node.args["y"].integer(), node.size.width, node.size.height,
                       VImage::option()->set("extend", VIPS_EXTEND_BACKGROUND)->set("background", ink));
}

VImage orient(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  return reoriented(inputs.at(0), node.args["orientation"].integer(), context);
}

const RegisterOperation kCrop({"crop", Access::TopToBottom, crop});
const RegisterOperation kExtend({"extend", Access::TopToBottom, extend});
const RegisterOperation kOrient({"orient", Access::TopToBottom, orient});

}  // namespace
}  // namespace pixmill
