#pragma once

#include "formats/jpeg/plane_decoder.h"

namespace pixmill::jpeg {

/// Of a grey, YCbCr or RGB file. Where its subsampling is not one that encoders take, only the grids tell it.
PixelLayout planeLayoutOf(const Frame& frame);

/// A `PlaneDecoder` as a source.
Strips planeStrips(RasterInfo info, const Source& source, const Frame& frame, const PlaneRequest& request,
                   Context& context);

}  // namespace pixmill::jpeg
