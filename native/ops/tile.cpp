#include "ops/operation.h"

namespace pixmill {
namespace {

/// Repeats the picture without end; the result starts at its pixel `x`, `y`.
VImage tile(const Node& node, const std::vector<VImage>& inputs, Context& /*context*/) {
  const VImage& picture = inputs.at(0);
  const int x = node.args["x"].integer();
  const int y = node.args["y"].integer();
  return picture.replicate((x + node.size.width) / picture.width() + 1, (y + node.size.height) / picture.height() + 1)
      .crop(x, y, node.size.width, node.size.height);
}

const RegisterOperation kTile({"tile", "x y", OperationKind::Whole, tile});

}  // namespace
}  // namespace pixmill
