#pragma once

#include "formats/format.h"
#include "strips/raster.h"

namespace pixmill {

/// The pages of a request as 8-bit RGBA, each in the size and the profile of the first. Ask for them in order.
class RgbaPages {
 public:
  /// Throws `limit-exceeded` for a side that is longer than the format holds.
  RgbaPages(const SaveRequest& request, const FormatInfo& format, int longestSide, Context& context);

  const RasterInfo& info() const { return info_; }
  Plane page(int index);

 private:
  const SaveRequest& request_;
  Context& context_;
  Strips first_;
  RasterInfo info_;
};

/// Reads a picture that is not CMYK as 8-bit RGBA.
Plane rgbaOf(Strips picture);

}  // namespace pixmill
