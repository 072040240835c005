#pragma once

#include <functional>
#include <span>

#include "ops/composite/blend.h"
#include "picture/libvips.h"

// What filters are made of: a picture's rows as floating-point pixels, whatever its depth and channels.

namespace pixmill::filters {

using composite::Light;
using composite::Pixel;
using composite::Rgb;

/// Grey or RGB in 8 or 16 bits, which is what the functions below take.
VImage editable(const VImage& picture, Context& context);
/// The same, and never grey.
VImage editableInColour(const VImage& picture, Context& context);

/// Reads an operation's `linear` argument.
Light lightOf(const Value& args);

/// Called from several threads at once.
using RowChange = std::function<void(std::span<Pixel>)>;

/// The picture after `change`, in the same layout. Of a grey picture, red counts.
VImage changedRows(const VImage& picture, Light light, RowChange change);

template <typename Change>
VImage changedPixels(const VImage& picture, Light light, Change change) {
  return changedRows(picture, light, [change](std::span<Pixel> row) {
    for (Pixel& pixel : row) change(pixel);
  });
}

/// Shows each row of a picture that is in memory, from the top.
void visitRows(const VImage& picture, Light light, Context& context, const RowChange& visit);

/// Float samples from 0 to 1, with colour weighted by alpha: what can be averaged without fringes.
VImage weighted(const VImage& picture, Light light);
/// The reverse, in the depth and profile of `original`.
VImage unweighted(const VImage& samples, Light light, const VImage& original);

}  // namespace pixmill::filters
