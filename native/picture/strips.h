#pragma once

#include <functional>

#include "picture/libvips.h"
#include "strips/strip_source.h"

// Between libvips and strips. Neither way costs anything for a picture that came the other way.

namespace pixmill {

/// An engine picture as a source, which computes nothing until it is read.
Strips stripsOf(const VImage& picture, Context& context);
/// Whether it came from `stripsOf` a picture.
bool isLibvips(const StripSource& source);

/// A small source is read at once. A large one is read while the picture is used, in a few rows of memory, and that can
/// be used only once, from top to bottom.
VImage pictureOf(Strips source);

/// Computes a picture from top to bottom, and gives `use` the samples of `rows` rows at a time, then of the rest.
/// `use` runs on the calling thread, while libvips works on the next strip.
void forEachStrip(const VImage& picture, int rows, Context& context, const std::function<void(Buffer)>& use);

}  // namespace pixmill
