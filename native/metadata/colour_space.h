#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "core/bytes.h"

namespace pixmill {

/// ITU-T H.273's numbers for primaries and transfer function, as in PNG's cICP and HEIF's nclx.
struct CodePoints {
  int primaries = 2;
  int transfer = 2;

  /// "PQ" or "HLG"; empty for an ordinary range.
  std::string_view highRangeName() const { return transfer == 16 ? "PQ" : transfer == 18 ? "HLG" : ""; }
};

/// x and y of the white point, red, green and blue.
using Chromaticities = std::array<double, 8>;

/// All that a file says of its colours, in order of precedence.
struct ColourSignals {
  /// PNG ranks them above a profile. HEIF does not, and gives them only where it has none.
  std::optional<CodePoints> codePoints;
  SharedBytes icc;
  /// PNG's sRGB chunk.
  bool isSrgb = false;
  /// PNG's gAMA, from light to samples; 0 for none.
  double gamma = 0;
  std::optional<Chromaticities> chromaticities;
  bool exifSaysAdobeRgb = false;
};

/// The one place where a picture's colours are decided. Gives the file's profile, or one made from its other signals,
/// or none for sRGB. The profile of an HDR picture tone-maps it.
SharedBytes decideProfile(const ColourSignals& signals, bool isGrey);

}  // namespace pixmill
