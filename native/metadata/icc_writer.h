#pragma once

#include <string>
#include <vector>

#include "metadata/colour_space.h"

namespace pixmill {

/// From samples to linear light: a table at even steps, or a power, or with neither the sRGB curve.
struct ToneCurve {
  double gamma = 0;
  std::vector<double> table;

  bool isSrgb() const { return gamma == 0 && table.empty(); }
};

struct ProfileRecipe {
  /// ASCII.
  std::string name;
  Chromaticities chromaticities{};
  ToneCurve curve;
  bool isGrey = false;
};

/// An ICC 4 display profile of a matrix and curves. Empty for primaries that span no colour space.
SharedBytes writeProfile(const ProfileRecipe& recipe);

}  // namespace pixmill
