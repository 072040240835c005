#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/context.h"
#include "core/plane.h"

namespace pixmill::webp {

/// Y, Cb and Cr at 4:2:0 in the limited range, of at most 16383 pixels a side. A fourth plane is alpha, which is not
/// coded but spares the bits of what it hides.
using Vp8Planes = std::span<const Plane>;

/// A VP8 key frame for each picture. Small pictures are coded several times as fast together as one by one, to the same
/// bytes. A frame is empty when its modes overflow the 512 KiB that VP8 has for them, which takes some 16 megapixels of
/// fine detail.
std::vector<std::optional<Buffer>> encodeVp8(std::span<const Vp8Planes> pictures, int quality, Context& context);

}  // namespace pixmill::webp
