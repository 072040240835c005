#pragma once

#include <algorithm>
#include <cmath>

#include "ops/composite/blend.h"

// The arithmetic that most programs share, as "Compositing and Blending Level 1" (W3C) defines it.
// Throughout, `b` is the backdrop and `s` the layer.

namespace pixmill::composite {

using ChannelFormula = float (*)(float b, float s);
using ColourFormula = Rgb (*)(const Rgb& b, const Rgb& s);

template <ChannelFormula Formula>
Rgb perChannel(const Rgb& b, const Rgb& s) {
  return {Formula(b[0], s[0]), Formula(b[1], s[1]), Formula(b[2], s[2])};
}

inline float clamped(float value) { return std::min(std::max(0.0F, value), 1.0F); }
inline float leastOf(const Rgb& colour) { return std::min({colour[0], colour[1], colour[2]}); }
inline float greatestOf(const Rgb& colour) { return std::max({colour[0], colour[1], colour[2]}); }

inline Rgb mixed(const Rgb& from, const Rgb& to, float share) {
  const auto channel = [&](int c) { return from[c] + (to[c] - from[c]) * share; };
  return {channel(0), channel(1), channel(2)};
}

inline void paintOver(Pixel& backdrop, const Rgb& colour, float alpha) {
  if (alpha <= 0) return;
  if (alpha >= 1) {
    backdrop = {colour, 1};
    return;
  }
  const float total = backdrop.alpha + alpha * (1 - backdrop.alpha);
  backdrop = {mixed(backdrop.colour, colour, alpha / total), total};
}

/// Goes `share` of the way from one pixel to another, weighting each colour by its alpha.
inline Pixel faded(const Pixel& from, const Pixel& to, float share) {
  const float alpha = from.alpha + (to.alpha - from.alpha) * share;
  return {alpha > 0 ? mixed(from.colour, to.colour, to.alpha * share / alpha) : from.colour, alpha};
}

inline Pixel fadedWithGamma(Pixel from, Pixel to, float share, float gamma) {
  if (share >= 1) return to;
  if (gamma == 1) return faded(from, to, share);
  const auto raised = [](Pixel pixel, float power) {
    for (float& value : pixel.colour) value = std::pow(clamped(value), power);
    return pixel;
  };
  return raised(faded(raised(from, gamma), raised(to, gamma), share), 1 / gamma);
}

/// Paints `formula(b, s)` where there is a backdrop, and the layer's own colour where there is none.
template <typename Formula>
void blendOver(const BlendRow& row, Formula formula) {
  for (size_t i = 0; i < row.backdrop.size(); i++) {
    const float alpha = row.alphaAt(i);
    if (alpha <= 0) continue;
    Pixel& backdrop = row.backdrop[i];
    const Rgb& own = row.layer[i].colour;
    paintOver(backdrop, mixed(own, formula(backdrop.colour, own), backdrop.alpha), alpha);
  }
}

inline float multiply(float b, float s) { return b * s; }
inline float screen(float b, float s) { return b + s - b * s; }
inline float darken(float b, float s) { return std::min(b, s); }
inline float lighten(float b, float s) { return std::max(b, s); }
inline float difference(float b, float s) { return std::abs(b - s); }
inline float exclusion(float b, float s) { return b + s - 2 * b * s; }
inline float hardLight(float b, float s) { return s <= 0.5F ? multiply(b, 2 * s) : screen(b, 2 * s - 1); }
inline float overlay(float b, float s) { return hardLight(s, b); }
inline float pinLight(float b, float s) { return s <= 0.5F ? darken(b, 2 * s) : lighten(b, 2 * s - 1); }
inline float colorDodge(float b, float s) { return b <= 0 ? 0 : s >= 1 ? 1 : std::min(1.0F, b / (1 - s)); }
inline float colorBurn(float b, float s) { return 1 - colorDodge(1 - b, 1 - s); }
inline float vividLight(float b, float s) { return s <= 0.5F ? colorBurn(b, 2 * s) : colorDodge(b, 2 * s - 1); }

inline float softLight(float b, float s) {
  if (s <= 0.5F) return b - (1 - 2 * s) * b * (1 - b);
  return b + (2 * s - 1) * ((b <= 0.25F ? ((16 * b - 12) * b + 4) * b : std::sqrt(b)) - b);
}

inline float lumaOf(const Rgb& colour) { return 0.3F * colour[0] + 0.59F * colour[1] + 0.11F * colour[2]; }
inline float chromaOf(const Rgb& colour) { return greatestOf(colour) - leastOf(colour); }

/// Shifts a colour to this luma, and then draws it towards that grey until it is in range.
inline Rgb withLuma(Rgb colour, float luma) {
  const float shift = luma - lumaOf(colour);
  for (float& value : colour) value += shift;
  const float least = leastOf(colour);
  const float greatest = greatestOf(colour);
  float share = 1;
  if (least < 0 && luma > least) share = luma / (luma - least);
  if (greatest > 1 && greatest > luma) share = std::min(share, (1 - luma) / (greatest - luma));
  return mixed({luma, luma, luma}, colour, share);
}

/// The hue of `colour`, from `least` up to `least + chroma`. Grey has no hue, and becomes `least`.
inline Rgb withChroma(Rgb colour, float chroma, float least = 0) {
  const float floor = leastOf(colour);
  const float range = chromaOf(colour);
  for (float& value : colour) value = least + (range > 0 ? (value - floor) * chroma / range : 0);
  return colour;
}

inline Rgb hue(const Rgb& b, const Rgb& s) { return withLuma(withChroma(s, chromaOf(b)), lumaOf(b)); }
inline Rgb saturation(const Rgb& b, const Rgb& s) { return withLuma(withChroma(b, chromaOf(s)), lumaOf(b)); }
inline Rgb color(const Rgb& b, const Rgb& s) { return withLuma(s, lumaOf(b)); }
inline Rgb luminosity(const Rgb& b, const Rgb& s) { return withLuma(b, lumaOf(s)); }

/// The formula of a mode that the W3C program has; null for any other name.
ColourFormula w3cFormula(std::string_view mode);

}  // namespace pixmill::composite
