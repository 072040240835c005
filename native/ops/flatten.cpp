#include "ops/operation.h"
#include "picture/colour.h"
#include "picture/samples.h"
#include "strips/paint.h"

namespace pixmill {
namespace {

VImage flatten(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  if (!hasAlpha(inputs.at(0))) return inputs[0];
  return flattened(paintable(inputs[0], node.args["inks"].flag(), context), colourFrom(node.args["color"]), context);
}

Demand demand(const Node& /*node*/, Size /*input*/, const Demand& onResult) { return onResult; }

bool takes(const Node& node, std::span<const Strips> inputs) {
  return !inputs[0]->layout().hasAlpha || canPaint(inputs[0]->info(), inkFrom(colourFrom(node.args["color"])));
}

Strips stage(const Node& node, std::vector<Strips> inputs, const StageScope& /*scope*/) {
  return flattened(std::move(inputs[0]), inkFrom(colourFrom(node.args["color"])));
}

const RegisterOperation kFlatten({.name = "flatten",
                                  .arguments = "color inks",
                                  .kind = OperationKind::Point,
                                  .apply = flatten,
                                  .kernel = {demand, takes, stage}});

}  // namespace
}  // namespace pixmill
