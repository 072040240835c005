#pragma once

#include <array>

#include "core/plane.h"
#include "core/source.h"

namespace pixmill::webp {

/// Whether a WebP file is one lossy picture without alpha, which is stored as planes.
bool isStoredAsPlanes(const Source& source);

/// Y, Cb and Cr at 4:2:0, in the limited range of video. Without `smoothsBlocks` it leaves out the filter that hides
/// the edges of blocks, which is for a caller that will shrink them out of sight.
std::array<Plane, 3> decodePlanes(const Source& source, Size size, bool smoothsBlocks);

}  // namespace pixmill::webp
