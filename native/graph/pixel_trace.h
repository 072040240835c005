#pragma once

#include "graph/job.h"
#include "metadata/pixel_change.h"

namespace pixmill {

/// What lies between a source's upright picture and a node, as the graph tells it.
struct PixelTrace {
  /// Empty where an operation moves pixels in a way of its own, or the source is not beneath the node.
  std::optional<PointMap> map;
  /// Nothing but quarter turns and mirrors.
  bool isOnlyTurned = false;
  bool convertsProfile = false;
};

PixelTrace traceOf(int node, int source, const Job& job);

}  // namespace pixmill
