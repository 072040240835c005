#pragma once

#include <functional>

#include "picture/libvips.h"

namespace pixmill {

// Between libvips and codecs, which work from top to bottom.

struct RowFormat {
  Size size;
  int bands = 1;
  VipsBandFormat format = VIPS_FORMAT_UCHAR;
  bool cmyk = false;
};

/// The picture whose rows `readRow` writes, one per call. A small one is read at once. A large one keeps `readRow`,
/// is read while it is used, in a few rows of memory, and can be used only once, from top to bottom.
VImage pictureOfRows(const RowFormat& rows, std::function<void(uint8_t* row)> readRow);

/// Computes a picture from top to bottom, and gives `use` the samples of `rows` rows at a time, then of the rest.
/// `use` runs on the calling thread, while libvips works on the next strip.
void forEachStrip(const VImage& picture, int rows, Context& context, const std::function<void(Buffer)>& use);
/// The same, one row at a time.
void forEachRow(const VImage& picture, Context& context, const std::function<void(const uint8_t* row)>& use);

}  // namespace pixmill
