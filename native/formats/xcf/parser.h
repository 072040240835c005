#pragma once

#include "formats/xcf/structure.h"

namespace pixmill::xcf {

/// Reads all of a file but its pixels, in time and memory that its size bounds.
Structure parseStructure(const Source& source, Context& context);

/// Where each tile of a drawable starts, in rising order. Empty for a drawable that stores none, and is all zeros.
std::vector<uint64_t> readTileOffsets(const Source& source, const Structure& structure, const Drawable& drawable);

}  // namespace pixmill::xcf
