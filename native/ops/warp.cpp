#include "formats/layered/warp.h"

#include "ops/operation.h"

namespace pixmill {
namespace {

/// `corners` are on the result. The input should have about the size at which it will be seen.
VImage warp(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  return layered::warped(inputs.at(0), layered::Warp::from(node.args), node.size, context);
}

const RegisterOperation kWarp({"warp", "corners mesh", OperationKind::Whole, warp});

}  // namespace
}  // namespace pixmill
