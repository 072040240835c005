#include "ops/filters/pixel_rows.h"
#include "ops/operation.h"
#include "picture/colour.h"
#include "picture/samples.h"

namespace pixmill::filters {
namespace {

/// From a picture towards its filtered self, in linear light, by `opacity` and by a third input if there is one:
/// a selection at `x`, `y`. As in GIMP, an empty selection means everywhere.
VImage fade(const Node& node, const std::vector<VImage>& inputs, Context& context) {
  VImage before = editable(inputs.at(0), context);
  VImage after = editable(inputs.at(1), context);
  VImage selection = inputs.size() > 2 ? inMemory(inputs[2][0], context) : VImage();
  const bool isSelective = !selection.is_null() && selection.max() > 0;
  const double opacity = node.args["opacity"].number();
  if (!isSelective && opacity == 1) return after;

  if (!isGrey(before) || !isGrey(after)) before = editableInColour(before, context);
  after = toProfile(after, profileOf(before).span(), context);
  if (!isGrey(before)) after = withColourBands(after);
  if (hasAlpha(before) || hasAlpha(after)) std::tie(before, after) = std::pair(withAlpha(before), withAlpha(after));

  const VImage from = weighted(before, Light::Linear);
  VImage change = (weighted(after, Light::Linear) - from) * opacity;
  if (isSelective) {
    change *= selection.embed(node.args["x"].integer(), node.args["y"].integer(), node.size.width, node.size.height) /
              fullScaleOf(selection);
  }
  return unweighted(from + change, Light::Linear, before);
}

const RegisterOperation kFade({"fade", "x y opacity", OperationKind::Whole, fade});

}  // namespace
}  // namespace pixmill::filters
