#include "graph/pixel_trace.h"

#include <numbers>

namespace pixmill {
namespace {

/// For each node up to `last`, whether the source's own picture is beneath it.
std::vector<bool> nodesShowing(int source, int last, const Job& job) {
  std::vector<bool> shows(last + 1);
  for (int index = 0; index <= last; index++) {
    const Node& node = job.nodes[index];
    shows[index] = node.op == "load" && node.source == source;
    for (const int input : node.inputs) shows[index] = shows[index] || shows[input];
  }
  return shows;
}

const Value* layerWithInput(const Value& layers, int position) {
  for (const Value& layer : layers.items()) {
    if (layer["input"].integer(-1) == position) return &layer;
    if (const Value* inner = layerWithInput(layer["children"], position)) return inner;
  }
  return nullptr;
}

/// Clockwise about the top left corner, which lands on `x`, `y`.
PointMap rotation(const Node& node, Size from) {
  const double angle = node.args["angle"].number(0) * std::numbers::pi / 180;
  const double cosine = std::cos(angle);
  const double sine = std::sin(angle);
  const double width = node.size.width;
  const double height = node.size.height;
  return {cosine * from.width / width, -sine * from.height / width,   node.args["x"].number(0) / width,
          sine * from.width / height,  cosine * from.height / height, node.args["y"].number(0) / height};
}

/// From the node's input at `position` to the node.
std::optional<PointMap> mapOf(const Node& node, int position, Size from) {
  const auto placed = [&](const Value& at, int sign) {
    return PointMap::placing({sign * at["x"].integer(0), sign * at["y"].integer(0), from.width, from.height},
                             node.size);
  };
  if (node.op == "resize") return PointMap();
  if (node.op == "crop") return placed(node.args, -1);
  if (node.op == "extend") return placed(node.args, 1);
  if (node.op == "orient") return PointMap::of(Turn::ofExif(node.args["orientation"].integer(1)));
  if (node.op == "rotate") return rotation(node, from);
  if (node.op == "composite") {
    const Value* layer = layerWithInput(node.args["layers"], position);
    return layer == nullptr ? std::nullopt : std::optional(placed(*layer, 1));
  }
  // A filter leaves every pixel in its place. A call of libvips, or a picture from a plug-in, might do anything.
  if (node.size != from || node.op == "vips" || node.op == "tile") return std::nullopt;
  return PointMap();
}

}  // namespace

PixelTrace traceOf(int node, int source, const Job& job) {
  const std::vector<bool> shows = nodesShowing(source, node, job);
  if (!shows[node]) return {};
  PixelTrace trace{PointMap(), true};
  for (const Node* outer = &job.nodes[node]; !outer->inputs.empty();) {
    int position = 0;
    while (!shows[outer->inputs[position]]) position++;
    const Node& inner = job.nodes[outer->inputs[position]];
    const auto step = mapOf(*outer, position, inner.size);
    trace.map = step && trace.map ? std::optional(step->then(*trace.map)) : std::nullopt;
    trace.isOnlyTurned &= outer->op == "orient";
    trace.convertsProfile |= outer->op == "convert-profile";
    outer = &inner;
  }
  return trace;
}

}  // namespace pixmill
