#pragma once

#include <memory>

#include "core/context.h"
#include "formats/decoder.h"

namespace pixmill {

/// Yields RGBA, since only the last frame can tell whether an animation is opaque.
std::unique_ptr<Decoder> newGifDecoder(Context& context);

}  // namespace pixmill
