#pragma once

#include <memory>
#include <span>

#include "core/plane.h"
#include "formats/jpeg/plane_decoder.h"

namespace pixmill::jpeg {

constexpr int kStripSlack = 64;

/// What stands behind a `PlaneDecoder`.
class StripReader {
 public:
  virtual ~StripReader() = default;
  /// Decodes the next row of MCUs into one plane per component, each of whole MCUs and `kStripSlack` more.
  virtual void read(std::span<Plane> strip) = 0;
};

// All three give the same samples. Each keeps references to `source` and `context`.

/// For one sequential, Huffman-coded scan. It and its `read` throw `Irregular`.
std::unique_ptr<StripReader> baselineStripReader(const Source& source, const Frame& frame, const PlaneRequest& request,
                                                 Context& context);

/// For a progressive, Huffman-coded file. It and its `read` throw `Irregular`.
std::unique_ptr<StripReader> progressiveStripReader(const Source& source, const Frame& frame,
                                                    const PlaneRequest& request, Context& context);

/// Reads whatever libjpeg can.
std::unique_ptr<StripReader> libjpegStripReader(const Source& source, const Frame& frame, const PlaneRequest& request,
                                                Context& context);

}  // namespace pixmill::jpeg
