#pragma once

#include <vector>

#include "core/geometry.h"
#include "core/target.h"

namespace pixmill::webp {

// libwebp merges frames that look alike, and libvips lengthens short delays. So an animation is encoded with one
// delay for every frame, which tells how many each stored frame stands for, and is then given its real timing.

constexpr int kUniformDelay = 100;

/// Copies a file that was encoded at `kUniformDelay`, with one frame for each of `delays`.
void writeRetimed(ByteSpan file, Size canvas, const std::vector<int>& delays, int loop, Target& target);

}  // namespace pixmill::webp
