#pragma once

#include <memory>
#include <span>

#include "core/plane.h"
#include "formats/jpeg/plane_decoder.h"

namespace pixmill::jpeg {

/// What stands behind a `PlaneDecoder`.
class StripReader {
 public:
  virtual ~StripReader() = default;
  /// Decodes the next row of MCUs into one plane per component, each of whole MCUs.
  virtual void read(std::span<Plane> strip) = 0;
};

/// Reads whatever libjpeg can.
std::unique_ptr<StripReader> libjpegStripReader(const Source& source, const Frame& frame, const PlaneRequest& request,
                                                Context& context);

}  // namespace pixmill::jpeg
