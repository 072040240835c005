#pragma once

#include <algorithm>
#include <cmath>

#include "ops/composite/formulas.h"

// HSL and HSV. Every component goes from 0 to 1; hue starts and ends at red.

namespace pixmill::filters {

using composite::Rgb;

inline float clamped(float value) { return std::clamp(value, 0.0F, 1.0F); }

inline float hueOf(const Rgb& colour) {
  const auto [red, green, blue] = colour;
  const float chroma = composite::chromaOf(colour);
  if (chroma <= 0) return 0;
  const float greatest = composite::greatestOf(colour);
  const float sixths = red == greatest     ? (green - blue) / chroma
                       : green == greatest ? 2 + (blue - red) / chroma
                                           : 4 + (red - green) / chroma;
  return (sixths < 0 ? sixths + 6 : sixths) / 6;
}

/// `hue` may be any number of turns.
inline Rgb withHue(float hue, float chroma, float least) {
  const float sixths = 6 * (hue - std::floor(hue));
  return {least + chroma * clamped(std::abs(sixths - 3) - 1), least + chroma * clamped(2 - std::abs(sixths - 2)),
          least + chroma * clamped(2 - std::abs(sixths - 4))};
}

inline float lightnessOf(const Rgb& colour) { return (composite::leastOf(colour) + composite::greatestOf(colour)) / 2; }

struct Hsl {
  float hue;
  float saturation;
  float lightness;

  static Hsl of(const Rgb& colour) {
    const float level = lightnessOf(colour);
    const float room = 1 - std::abs(2 * level - 1);
    return {hueOf(colour), room > 0 ? composite::chromaOf(colour) / room : 0, level};
  }
  Rgb rgb() const {
    const float chroma = saturation * (1 - std::abs(2 * lightness - 1));
    return withHue(hue, chroma, lightness - chroma / 2);
  }
};

struct Hsv {
  float hue;
  float saturation;
  float value;

  static Hsv of(const Rgb& colour) {
    const float greatest = composite::greatestOf(colour);
    return {hueOf(colour), greatest > 0 ? composite::chromaOf(colour) / greatest : 0, greatest};
  }
  Rgb rgb() const { return withHue(hue, saturation * value, value * (1 - saturation)); }
};

}  // namespace pixmill::filters
