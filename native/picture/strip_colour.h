#pragma once

#include "core/batch_cache.h"
#include "core/context.h"
#include "strips/strip_source.h"

namespace pixmill {

/// True, and it has no profile from then on, if a picture is sRGB or plain grey already.
bool takeForSrgb(StripSource& picture);

/// Converts to this profile, or to sRGB when it is empty: by tables where it can, and else through libvips.
Strips inProfile(Strips picture, const SharedBytes& profile, BatchCache& cache, Context& context);

}  // namespace pixmill
