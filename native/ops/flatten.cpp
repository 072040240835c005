#include "ops/operation.h"
#include "picture/colour.h"

namespace pixmill {
namespace {

VImage flatten(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  return flattened(inputs.at(0), colourFrom(node.args["color"]), context);
}

const RegisterOperation kFlatten({"flatten", Access::TopToBottom, flatten});

}  // namespace
}  // namespace pixmill
