#pragma once

#include <vector>

#include "strips/strip_source.h"

namespace pixmill {

/// Past this, a blur costs less on a smaller picture.
inline constexpr double kWidestStreamedSigma = 48;
inline constexpr double kMostStreamedAmount = 16;

/// Of odd length, and not normalised.
std::vector<double> gaussianWeights(double sigma);

// Both take planes of 8 bits, and hold only the rows that one result reaches.

/// Weights colour by alpha.
Strips blurred(Strips picture, double sigmaX, double sigmaY);
/// Adds `amount` of the difference from a blurred copy. Only for a picture without alpha.
Strips sharpened(Strips picture, double sigma, double amount);

}  // namespace pixmill
