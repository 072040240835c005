#pragma once

#include "formats/palette/colour_map.h"
#include "formats/palette/histogram.h"

namespace pixmill::palette {

struct Settings {
  /// 2 to 256, with the clear colour.
  int colours = 256;
  /// No more colours are added once the `meanError` is down to this.
  double allowedError = 0;
  /// 1 to 10.
  int effort = 7;
  /// 0 to 1.
  double dither = 1;

  int histogramBins() const { return effort <= 3 ? 16384 : effort <= 7 ? 32768 : 65536; }
};

/// A palette for these pixels. The clear colour comes first if there is one, and the opaque ones last.
Colours choosePalette(const Histogram& histogram, const Settings& settings, Context& context);

/// Puts a palette in the order that `choosePalette` gives.
void sortPalette(Colours& colours);

/// The mean squared error of a sample, in levels, when each pixel that is not clear gets its nearest colour.
double meanError(const Histogram& histogram, const ColourMap& map);

}  // namespace pixmill::palette
