#pragma once

#include <vector>

#include "picture/libvips.h"

namespace pixmill::filters {

/// A weighted average of float samples along each axis, with the edge pixels carried on outwards.
/// Each list of weights is of odd length, and need not add up to 1.
VImage separable(const VImage& samples, const std::vector<double>& across, const std::vector<double>& down);

}  // namespace pixmill::filters
