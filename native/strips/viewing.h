#pragma once

#include <span>
#include <vector>

#include "core/context.h"
#include "strips/raster.h"
#include "strips/view.h"

namespace pixmill {

/// One picture to be made of a source.
struct Rendition {
  View view;
  /// Of the result, where the source is YCbCr.
  Size chromaStep = kFullChroma;
};

/// The source pixels that any of them needs.
Rect reachOf(std::span<const Rendition> renditions);

/// Whether a view's result, and its filter's weights, are of a size to be held in memory.
bool canBeRendered(const View& view);

/// Reads a source once, as far as it is needed, into all the renditions. They are planes of 8 bits in its model.
std::vector<Raster> rendered(Strips source, std::span<const Rendition> renditions, Context& context);

Strips withFullChroma(Strips source);

}  // namespace pixmill
