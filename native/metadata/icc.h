#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "core/bytes.h"
#include "core/pixel_layout.h"

namespace pixmill {

/// The colour space that a profile describes: "RGB ", "GRAY", "CMYK"; empty when the bytes are no profile.
std::string_view profileSpaceOf(ByteSpan profile);
/// The one that samples of this model need.
inline std::string_view profileSpaceFor(ColourModel model) {
  return model == ColourModel::Grey ? "GRAY" : model == ColourModel::Cmyk ? "CMYK" : "RGB ";
}

/// An RGB profile made of three tone curves and a matrix, as sRGB, Display P3 and Adobe RGB are.
struct MatrixProfile {
  /// Linear light for each 8-bit value, per channel.
  std::array<std::array<float, 256>, 3> curves;
  /// XYZ (D50) of red, green and blue.
  std::array<std::array<double, 3>, 3> primaries;
};

/// Empty for any other kind of profile, including one with look-up tables beside its matrix.
std::optional<MatrixProfile> readMatrixProfile(ByteSpan profile);

/// True for a matrix profile whose samples are close to linear light.
bool isLinearProfile(ByteSpan profile);

/// True for the many profiles that describe sRGB, by what they compute rather than by their name.
bool isSrgbProfile(ByteSpan profile);

}  // namespace pixmill
