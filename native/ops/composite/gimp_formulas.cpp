#include "ops/composite/gimp_formulas.h"

#include <map>

#include "ops/composite/lab.h"

namespace pixmill::composite {
namespace {

constexpr float kTiny = 1e-6F;

/// Nothing divided by anything is nothing; anything else divided by nothing is merely large.
float quotient(float a, float b) {
  if (std::abs(a) <= kTiny) return 0;
  return b == 0 ? std::copysign(1 / kTiny, a) : std::clamp(a / b, -1 / kTiny, 1 / kTiny);
}

float addition(float b, float s) { return b + s; }
float subtract(float b, float s) { return b - s; }
float dodge(float b, float s) { return quotient(b, 1 - s); }
float burn(float b, float s) { return 1 - quotient(1 - b, s); }
float cappedHardLight(float b, float s) { return std::min(hardLight(b, s), 1.0F); }
float pegtopSoftLight(float b, float s) { return (1 - b) * multiply(b, s) + b * screen(b, s); }
float grainExtract(float b, float s) { return b - s + 0.5F; }
float grainMerge(float b, float s) { return b + s - 0.5F; }
float linearLight(float b, float s) { return b + 2 * s - 1; }
float linearBurn(float b, float s) { return b + s - 1; }
float hardMix(float b, float s) { return b + s < 1 - 4 * kTiny ? 0 : 1; }
float vivid(float b, float s) {
  return s <= 0.5F ? std::max(burn(b, 2 * s), 0.0F) : std::min(dodge(b, 2 * s - 1), 1.0F);
}

Rgb grey(float value) { return {value, value, value}; }
Rgb scaled(const Rgb& colour, float factor) { return mixed({}, colour, factor); }
bool isGrey(const Rgb& colour) { return chromaOf(colour) <= kTiny; }

Rgb lumaDarken(const Rgb& b, const Rgb& s) { return luminanceOf(b) <= luminanceOf(s) ? b : s; }
Rgb lumaLighten(const Rgb& b, const Rgb& s) { return luminanceOf(b) >= luminanceOf(s) ? b : s; }
Rgb luminance(const Rgb& b, const Rgb& s) { return scaled(b, quotient(luminanceOf(s), luminanceOf(b))); }

Rgb hsvHue(const Rgb& b, const Rgb& s) { return isGrey(s) ? b : withChroma(s, chromaOf(b), leastOf(b)); }

Rgb withSaturationOf(const Rgb& hueGiver, float value, const Rgb& s) {
  const float chroma = value * quotient(chromaOf(s), greatestOf(s));
  return withChroma(hueGiver, chroma, value - chroma);
}
Rgb hsvSaturation(const Rgb& b, const Rgb& s) { return isGrey(b) ? b : withSaturationOf(b, greatestOf(b), s); }
/// Takes grey for a red without saturation.
Rgb legacySaturation(const Rgb& b, const Rgb& s) {
  return withSaturationOf(isGrey(b) ? Rgb{1, 0, 0} : b, greatestOf(b), s);
}

Rgb hsvValue(const Rgb& b, const Rgb& s) {
  return std::abs(greatestOf(b)) > kTiny ? scaled(b, greatestOf(s) / greatestOf(b)) : grey(greatestOf(s));
}

Rgb hslColor(const Rgb& b, const Rgb& s) {
  const auto lightnessOf = [](const Rgb& colour) { return (leastOf(colour) + greatestOf(colour)) / 2; };
  const auto roomAt = [](float lightness) { return std::min(lightness, 1 - lightness); };
  const float lightness = lightnessOf(b);
  const float room = roomAt(lightnessOf(s));
  const float chroma = std::abs(room) > kTiny ? chromaOf(s) * roomAt(lightness) / room : 0;
  return withChroma(s, chroma, lightness - chroma / 2);
}

template <Lab (*Formula)(const Lab&, const Lab&)>
Rgb inLab(const Rgb& b, const Rgb& s) {
  return rgbOf(Formula(labOf(b), labOf(s)));
}

Lab lchHue(const Lab& b, const Lab& s) { return s.hasHue() ? s.withChroma(b.chroma(), b.lightness) : b; }
Lab lchChroma(const Lab& b, const Lab& s) { return b.hasHue() ? b.withChroma(s.chroma(), b.lightness) : b; }
Lab lchColor(const Lab& b, const Lab& s) { return {b.lightness, s.a, s.b}; }
Lab lchLightness(const Lab& b, const Lab& s) { return {s.lightness, b.a, b.b}; }

}  // namespace

ColourFormula gimpFormula(std::string_view mode) {
  static const std::map<std::string_view, ColourFormula> formulas = {
      {"multiply", perChannel<multiply>},
      {"screen", perChannel<screen>},
      {"overlay", perChannel<overlay>},
      {"difference", perChannel<difference>},
      {"exclusion", perChannel<exclusion>},
      {"addition", perChannel<addition>},
      {"subtract", perChannel<subtract>},
      {"divide", perChannel<quotient>},
      {"darken", perChannel<darken>},
      {"lighten", perChannel<lighten>},
      {"color-dodge", perChannel<dodge>},
      {"color-burn", perChannel<burn>},
      {"hard-light", perChannel<cappedHardLight>},
      {"soft-light", perChannel<pegtopSoftLight>},
      {"grain-extract", perChannel<grainExtract>},
      {"grain-merge", perChannel<grainMerge>},
      {"vivid-light", perChannel<vivid>},
      {"pin-light", perChannel<pinLight>},
      {"linear-light", perChannel<linearLight>},
      {"linear-burn", perChannel<linearBurn>},
      {"hard-mix", perChannel<hardMix>},
      {"darker-color", lumaDarken},
      {"lighter-color", lumaLighten},
      {"luminance", luminance},
      {"hsv-hue", hsvHue},
      {"hsv-saturation", hsvSaturation},
      {"hsv-value", hsvValue},
      {"hsl-color", hslColor},
      {"lch-hue", inLab<lchHue>},
      {"lch-chroma", inLab<lchChroma>},
      {"lch-color", inLab<lchColor>},
      {"lch-lightness", inLab<lchLightness>},
  };
  const auto found = formulas.find(mode);
  return found == formulas.end() ? nullptr : found->second;
}

ColourFormula gimpLegacyFormula(std::string_view mode) {
  return mode == "hsv-saturation" ? legacySaturation : gimpFormula(mode);
}

Pixel withoutColour(const Rgb& b, const Rgb& s) {
  float alpha = 0;
  for (int c = 0; c < 3; c++) {
    const float gap = clamped(b[c]) - clamped(s[c]);
    if (std::abs(gap) > kTiny) alpha = std::max(alpha, gap > 0 ? gap / (1 - clamped(s[c])) : -gap / clamped(s[c]));
  }
  return alpha > kTiny ? Pixel{mixed(s, b, 1 / alpha), alpha} : Pixel{};
}

}  // namespace pixmill::composite
