#include "ops/operation.h"
#include "picture/colour.h"
#include "picture/orientation.h"
#include "picture/samples.h"
#include "strips/paint.h"
#include "strips/view.h"

namespace pixmill {
namespace {

VImage crop(const Node& node, const std::vector<VImage>& inputs, Context& /*context*/) {
  return inputs.at(0).crop(node.args["x"].integer(), node.args["y"].integer(), node.size.width, node.size.height);
}

VImage extend(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  const Colour colour = colourFrom(node.args["color"]);
  VImage picture = ableToShow(paintable(inputs.at(0), node.args["inks"].flag(), context), colour, context);
  if (colour[3] < 255) picture = withAlpha(picture);
  std::vector<double> ink = inkFor(picture, colour, context);
  if (hasAlpha(picture)) ink.push_back(colour[3] * fullScaleOf(picture) / 255);
  return picture.embed(node.args["x"].integer(), node.args["y"].integer(), node.size.width, node.size.height,
                       VImage::option()->set("extend", VIPS_EXTEND_BACKGROUND)->set("background", ink));
}

VImage orient(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  return reoriented(inputs.at(0), node.args["orientation"].integer(), context);
}

Rect placeOf(const Node& node, Size size) {
  return {node.args["x"].integer(), node.args["y"].integer(), size.width, size.height};
}

bool isInside(const Rect& area, Size whole) { return area.intersect({0, 0, whole.width, whole.height}) == area; }

bool addCrop(const Node& node, View& view) {
  const Rect area = placeOf(node, node.size);
  if (!isInside(area, view.size())) return false;
  view.crop(area);
  return true;
}

bool addTurn(const Node& node, View& view) {
  view.turn(Turn::ofExif(node.args["orientation"].integer()));
  return true;
}

Ink inkOf(const Node& node) { return inkFrom(colourFrom(node.args["color"])); }

/// Chroma can stay subsampled where the picture's edges fall between its samples, or on those of the canvas.
Demand demandOfExtend(const Node& node, Size input, const Demand& onResult) {
  const auto fits = [](int start, int length, int canvas, int unit) {
    return start % unit == 0 && (length % unit == 0 || start + length == canvas);
  };
  const Rect place = placeOf(node, input);
  const Size step = onResult.chromaStep.value_or(kFullChroma);
  const bool keepsChroma = inkOf(node)[3] == 255 && fits(place.x, place.width, node.size.width, step.width) &&
                           fits(place.y, place.height, node.size.height, step.height);
  return {keepsChroma ? onResult.chromaStep : std::nullopt, onResult.depth, onResult.endsAsSrgb};
}

bool canExtend(const Node& node, std::span<const Strips> inputs) {
  return isInside(placeOf(node, inputs[0]->info().size), node.size) && canPaint(inputs[0]->info(), inkOf(node));
}

Strips extendStage(const Node& node, std::vector<Strips> inputs, const StageScope& /*scope*/) {
  const Rect place = placeOf(node, inputs[0]->info().size);
  return extended(std::move(inputs[0]), node.size, place, inkOf(node));
}

const RegisterOperation kCrop(
    {.name = "crop", .arguments = "x y", .kind = OperationKind::Geometry, .apply = crop, .addToView = addCrop});
const RegisterOperation kOrient({.name = "orient",
                                 .arguments = "orientation",
                                 .kind = OperationKind::Geometry,
                                 .apply = orient,
                                 .addToView = addTurn});
const RegisterOperation kExtend({.name = "extend",
                                 .arguments = "x y color inks",
                                 .kind = OperationKind::Geometry,
                                 .apply = extend,
                                 .kernel = {demandOfExtend, canExtend, extendStage}});

}  // namespace
}  // namespace pixmill
