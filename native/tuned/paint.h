#pragma once

#include "tuned/colour_model.h"
#include "tuned/picture.h"

namespace pixmill::tuned {

/// The picture at `place` on a canvas of `ink`. A subsampled picture's edges must fall between chroma samples.
Picture extended(const Picture& picture, Size canvas, const Rect& place, const Ink& ink);

/// Lays the picture on `ink`, and removes its alpha.
void flatten(Picture& picture, const Ink& ink);

}  // namespace pixmill::tuned
