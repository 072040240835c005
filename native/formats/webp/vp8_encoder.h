#pragma once

#include <optional>
#include <span>

#include "core/context.h"
#include "core/plane.h"

namespace pixmill::webp {

/// A lossy WebP picture's VP8 key frame, from limited-range 4:2:0 planes of at most 16383 pixels a side.
/// Empty when its modes overflow the 512 KiB that VP8 has for them, which takes some 16 megapixels of fine detail.
std::optional<Buffer> encodeVp8(std::span<const Plane> planes, int quality, Context& context);

}  // namespace pixmill::webp
