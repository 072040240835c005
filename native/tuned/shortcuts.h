#pragma once

#include <optional>

#include "picture/libvips.h"
#include "tuned/plan.h"

// The parts of the tuned paths that an output can still use when it goes through libvips. Those that give an
// optional picture give none where they do not apply.

namespace pixmill::tuned {

/// A node that only crops, turns and resizes an input, from one tuned decode.
std::optional<VImage> decodedView(int node, const PlanningScope& scope);

/// Resizes any grey or RGB picture of 8 bits, reading it from top to bottom.
std::optional<VImage> resized(const VImage& picture, Size size, const std::string& kernel, Context& context);

/// Whether `encodePage` can write a still picture of this size, and does so faster than the format's saver.
bool hasFasterEncoder(const Output& output, Size size);
/// `page` is reduced to what the format holds.
void encodePage(const VImage& page, const Output& output, Metadata metadata, Target& target, Context& context);

}  // namespace pixmill::tuned
