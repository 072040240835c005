#pragma once

#include <cmath>

#include "ops/composite/blend.h"

// Luminance and CIE Lab of linear sRGB, as GIMP has them.

namespace pixmill::composite {

using Matrix = std::array<Rgb, 3>;
inline float dot(const Rgb& a, const Rgb& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline Rgb times(const Matrix& matrix, const Rgb& v) {
  return {dot(matrix[0], v), dot(matrix[1], v), dot(matrix[2], v)};
}

// Linear sRGB to XYZ as shares of the D50 white, and back.
constexpr Matrix kToXyz{
    {{0.452224F, 0.399414F, 0.148362F}, {0.222488F, 0.716904F, 0.060608F}, {0.016870F, 0.117663F, 0.865467F}}};
constexpr Matrix kFromXyz{
    {{3.022077F, -1.617276F, -0.404801F}, {-0.943758F, 1.916162F, 0.027596F}, {0.069400F, -0.228985F, 1.159585F}}};

inline float luminanceOf(const Rgb& colour) { return dot(kToXyz[1], colour); }

struct Lab {
  float lightness;
  float a;
  float b;

  float chroma() const { return std::sqrt(a * a + b * b); }
  /// Rounding leaves a grey with a little chroma, and with a hue that means nothing.
  bool hasHue() const { return chroma() > 1e-3F; }
  Lab withChroma(float wanted, float newLightness) const {
    return {newLightness, a * wanted / chroma(), b * wanted / chroma()};
  }
};

constexpr float kLabKnee = 6.0F / 29;
constexpr float kLabSlope = 3 * kLabKnee * kLabKnee;

inline Lab labOf(const Rgb& colour) {
  Rgb f = times(kToXyz, colour);
  for (float& v : f) v = v > kLabKnee * kLabKnee * kLabKnee ? std::cbrt(v) : v / kLabSlope + 4.0F / 29;
  return {116 * f[1] - 16, 500 * (f[0] - f[1]), 200 * (f[1] - f[2])};
}

inline Rgb rgbOf(const Lab& lab) {
  const float y = (lab.lightness + 16) / 116;
  Rgb f{y + lab.a / 500, y, y - lab.b / 200};
  for (float& v : f) v = v > kLabKnee ? v * v * v : (v - 4.0F / 29) * kLabSlope;
  return times(kFromXyz, f);
}

}  // namespace pixmill::composite
