#pragma once

#include "ops/composite/formulas.h"

// The modes that Photoshop added to those of the W3C, and that Krita shares.

namespace pixmill::composite::paint {

inline float divide(float b, float s) { return colorDodge(b, 1 - s); }
inline float linearBurn(float b, float s) { return std::max(0.0F, b + s - 1); }
inline float linearLight(float b, float s) { return clamped(b + 2 * s - 1); }

inline float softLight(float b, float s) {
  return b + (2 * s - 1) * (s <= 0.5F ? b * (1 - b) : std::sqrt(std::max(0.0F, b)) - b);
}

inline Rgb darkerColor(const Rgb& b, const Rgb& s) { return lumaOf(s) < lumaOf(b) ? s : b; }
inline Rgb lighterColor(const Rgb& b, const Rgb& s) { return lumaOf(s) > lumaOf(b) ? s : b; }

/// These, and after them the W3C's; null for any other name.
inline ColourFormula formula(std::string_view mode) {
  if (mode == "divide") return perChannel<divide>;
  if (mode == "linear-burn") return perChannel<linearBurn>;
  if (mode == "linear-light") return perChannel<linearLight>;
  if (mode == "pin-light") return perChannel<pinLight>;
  if (mode == "soft-light") return perChannel<softLight>;
  if (mode == "darker-color") return darkerColor;
  if (mode == "lighter-color") return lighterColor;
  return w3cFormula(mode);
}

}  // namespace pixmill::composite::paint
