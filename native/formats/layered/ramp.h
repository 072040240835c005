#pragma once

#include <vector>

#include "core/value.h"

namespace pixmill::layered {

/// A gradient is sampled at this many steps after its start.
constexpr int kRampSteps = 4096;

/// The pixels of a gradient from its start to its end, each its colours and then alpha. `gradient` has:
///   colors, opacities  stops `{ at, midpoint, value }` in order, where `value` is a list of samples from 0 to 1
///   smoothness         from straight lines between the stops (0) to a Catmull-Rom spline through them (1)
///   space              where RGB is mixed: as it is, or in "linear" light, "oklab" or "lab"
///   reverse
std::vector<float> rampOf(const Value& gradient);

}  // namespace pixmill::layered
