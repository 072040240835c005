#pragma once

#include <vector>

#include "core/context.h"
#include "formats/palette/colour_space.h"

namespace pixmill::palette {

/// The pixels of one colour, or of colours too close to tell apart in a palette.
struct Bin {
  ColourPoint point;
  float weight;
  /// Not 0 for the exact colour of a plain area, such as a background.
  PackedRgba plainColour;
};

struct Histogram {
  /// Of the pixels that are not clear.
  std::vector<Bin> bins;
  bool hasClear = false;

  double weight() const {
    double sum = 0;
    for (const Bin& bin : bins) sum += bin.weight;
    return sum;
  }
};

/// At most `mostBins` bins, and some for plain areas. A large picture is sampled, except for `hasClear`.
Histogram histogramOf(const RgbaView& pixels, int mostBins, Context& context);

}  // namespace pixmill::palette
