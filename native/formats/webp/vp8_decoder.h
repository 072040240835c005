#pragma once

#include "core/context.h"
#include "strips/strip_source.h"

namespace pixmill::webp {

/// Streams a VP8 key frame as the planes that `info` describes: YCbCr at 4:2:0, in the limited range. It leaves out the
/// filter that hides the edges of blocks, so it is for a caller that will shrink them out of sight.
Strips unfilteredStripsOf(SharedBytes frame, RasterInfo info, Context& context);

}  // namespace pixmill::webp
